"""Channel names, electrode positions, pair sets and map interpolation."""
