"""Differences: why an outcome moved between two sides, and for whom.

`sides` holds the rows and measures a gap. `kinds` sorts them, and `mix` finds what other kinds
account for. What is left becomes `votes`, which `search` hands to the engine of all findings.
`results` tells it, and `dates` offers a date.
"""
