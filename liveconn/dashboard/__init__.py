"""Qt views of a snapshot."""
