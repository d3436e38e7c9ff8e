"""One `interface` for a filtration, and a file or folder for each kind. See docs/code.md."""
