"""Arrays in, arrays out: no Qt, no LSL, no files, no threads, no clock."""
