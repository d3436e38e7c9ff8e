"""Rings, their primes, the Smith form, and modules with their maps."""
