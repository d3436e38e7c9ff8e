"""The public fronts of the three kinds of cloud, with the arguments that GUDHI gives them."""
