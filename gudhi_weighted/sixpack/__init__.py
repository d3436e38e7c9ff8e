"""The six diagrams of a subcomplex: what a subset means, its cone, the bars, and the result."""
