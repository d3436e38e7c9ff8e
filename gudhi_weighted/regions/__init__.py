"""Where a label forms regions: weights from neighbourhoods, the holes that pass the test, and their points."""
