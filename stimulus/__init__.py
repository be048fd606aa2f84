"""Paradigms as seeded schedules, and the presenter that plays them. Internal: use `liveconn present`."""
