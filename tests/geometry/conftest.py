import random
from itertools import combinations

import numpy as np
import pytest

from gudhi_weighted.geometry.edges import Edges


@pytest.fixture
def random_edges():
    """Makes a seeded graph whose values have ties."""

    def make(seed, vertices, density):
        rng = random.Random(seed)
        pairs = [pair for pair in combinations(range(vertices), 2) if rng.random() < density]
        values = [rng.randint(1, len(pairs)) for _ in pairs]
        return Edges.of(vertices, np.array(pairs, np.int32).reshape(-1, 2), np.array(values, float))

    return make
