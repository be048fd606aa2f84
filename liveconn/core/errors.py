class LiveconnError(ValueError):
    """A mistake the user can mend. The message is one sentence that names cause and remedy."""
