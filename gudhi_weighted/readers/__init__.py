"""From users' files to points or distances, with their weights and labels."""
