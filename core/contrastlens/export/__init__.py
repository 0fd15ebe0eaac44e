"""Results as spreadsheets, JSON, SQL and reports."""
