"""The one search behind all findings: a short list of rules that best explains the rows' votes.

`search` shows the route. `axes` are the ways in which a column can pick rows, `judging` says what
a list is worth, `scanning` finds the best next condition, and `proposing` asks the exact miner for
hidden combinations. `choosing` builds the list from these, and `shaping` and `polishing` improve
each rule. `twins` and `telling` keep one story from being told twice. None of them knows whether
the votes come from a class, an amount or a difference.
"""
