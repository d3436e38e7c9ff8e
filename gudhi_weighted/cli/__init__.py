"""The command, and the readers of users' files."""

from .command import main

__all__ = ["main"]
