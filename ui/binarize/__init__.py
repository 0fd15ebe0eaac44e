"""The Conditions page."""
