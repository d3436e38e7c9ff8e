"""Rips, Čech and alpha complexes of a cloud, and the smaller complexes that stand for them."""
