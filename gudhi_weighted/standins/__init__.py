"""Metric spaces, and the small complexes that stand for their Čech and Rips complexes."""
