"""Plotly figures for the app and the report."""
