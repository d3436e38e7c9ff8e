"""Images: GUDHI's cubical complexes, with a weight on each pixel."""
