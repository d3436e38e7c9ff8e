"""Diagrams, their comparison and their pictures. Nothing here knows of the engine."""
