"""Key findings: a handful of short patterns that together tell a table's story.

`search` shows the route: `candidates` lists the conditions, `tally` counts their rows, `luck` says
which earn their place, `choosing` picks the list, and `polishing` rounds its cuts.
"""
