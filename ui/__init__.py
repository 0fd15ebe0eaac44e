"""The widgets of the app: a folder for each page."""
