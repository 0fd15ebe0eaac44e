"""The compiled searches, and what they are made of.

What goes in
    ``problem`` checks the input, ``database`` lays the table out, and ``tasks`` defines a piece of
    work and the records that come back.
The searches
    ``bitset`` with its ``candidates`` and ``packing``; ``links`` on the paper's matrix ``drmx``;
    ``jumping``, which only counts; and ``minimality``, which proves what the first two find.
What they share
    ``ordering`` of candidates, sets of ``rows``, and the vector ``blocks`` that those consist of.
"""
