"""Weighted complexes: the tree, its weightings, builders, chains and maps."""
