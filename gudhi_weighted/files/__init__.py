"""Users' tables, and the formats that the package writes."""
