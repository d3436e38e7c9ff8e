"""From points or distances to a weighted tree, through GUDHI."""
