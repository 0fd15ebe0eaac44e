"""Columns to conditions, and rows to bits."""
