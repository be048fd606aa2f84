"""Simulated EEG whose truth is known. Internal: use it through `liveconn simulate` and `liveconn demo`."""
