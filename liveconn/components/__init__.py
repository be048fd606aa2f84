"""Independent components: their fit, their labels and dipoles, and the same source in everyone."""
