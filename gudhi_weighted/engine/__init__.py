"""Flat arrays in, flat arrays out. Nothing here knows of GUDHI, SymPy or plots."""
