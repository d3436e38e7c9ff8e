"""From edges and coordinates to simplices, on flat arrays. Nothing here knows of GUDHI or of rings."""
