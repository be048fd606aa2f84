"""Phase-amplitude coupling across people."""
