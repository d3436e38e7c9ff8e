"""Is a bar more than chance? The permutation test, its result and its pictures."""
