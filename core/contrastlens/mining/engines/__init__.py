"""The compiled searches, and the data as they read it."""
