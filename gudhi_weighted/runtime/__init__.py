"""How work runs: kernels and their compilation, threads, memory and progress. Nothing here knows of homology."""
