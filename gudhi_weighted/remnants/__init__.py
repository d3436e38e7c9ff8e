"""When a cycle is formed, when it is filled, and how long its torsion lasts. See "Remnants" in docs/theory.md."""
