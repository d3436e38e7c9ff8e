"""Diagrams, their summaries and their distances. Nothing here knows of the engine."""
