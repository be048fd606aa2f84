"""Statistics across participants, from their output folders."""
