"""Tables of samples as text, from any program: one row for each sample."""
