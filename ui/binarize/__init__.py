"""The Binarize page."""
