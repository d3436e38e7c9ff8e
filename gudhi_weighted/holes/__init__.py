"""The second engine: Čech bars from the holes in a triangulation, with no reduction."""
