"""The command: its options, and the files and pictures that it writes."""

from .command import main

__all__ = ["main"]
