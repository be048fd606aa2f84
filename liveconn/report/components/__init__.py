"""What `liveconn ica` and `liveconn cluster` write."""
