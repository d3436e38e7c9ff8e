"""The formats that the package writes."""
