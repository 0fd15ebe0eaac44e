"""The page that scores a new file."""
