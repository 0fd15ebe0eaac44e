"""Key findings: a handful of short patterns that together tell what drives a class or an amount.

`search` hands the outcome's votes to the engine, and `measuring` counts its rules on all the rows.
`results` holds them. All that differs between the outcomes is in `rates` and `amounts`.
"""
