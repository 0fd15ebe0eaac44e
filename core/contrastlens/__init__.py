"""Contrastlens: what sets this class of rows apart, and why did this row get that prediction?"""
