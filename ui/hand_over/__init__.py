"""The page that saves and hands over."""
