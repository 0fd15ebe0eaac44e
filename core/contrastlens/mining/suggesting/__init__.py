"""Limits that suit a table."""
