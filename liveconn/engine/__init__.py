"""Settings, the pipeline, and the threads of a live run."""
