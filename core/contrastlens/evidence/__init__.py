"""The one measure of evidence: a claim must gain more log-likelihood than it costs to name.

Any outcome becomes `votes` for and against, so a group of rows comes down to two sums.
`likelihood` says what a claim about those sums gains, and `prices` what it costs.
"""
