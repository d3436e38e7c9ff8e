"""Weightings and labels, and the weights and levels that they give to cells."""
