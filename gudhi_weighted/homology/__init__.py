"""Weighted cells in; bars, groups, cycles and chains out. Nothing here knows of a tree."""
