"""From many patterns to a few findings: shortlist, checks and inspection."""
