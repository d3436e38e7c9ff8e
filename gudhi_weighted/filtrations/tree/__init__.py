"""The weighted tree, its edits, and simplicial maps."""
