"""Lab Streaming Layer in and out: the only user of pylsl."""
