"""Seeded synthetic tissues, and the level of `find_regions` on random labels."""

import numpy as np

import gudhi_weighted as gw


def even(count, dimension=2, seed=0):
    """Points that keep their distance, as cells do: a shaken grid in the unit square or cube."""
    side = round(count ** (1 / dimension))
    grid = np.indices([side] * dimension).reshape(dimension, -1).T
    return (grid + np.random.default_rng(seed).uniform(0.1, 0.9, grid.shape)) / side


def within(points, centre, radius):
    return np.linalg.norm(points - centre, axis=1) < radius


def nested(is_inside, foreign=0.1, strays=0.03, seed=0):
    """The label "nest" inside and "stroma" outside, but for a share of each."""
    draws = np.random.default_rng(seed).random(len(is_inside))
    return np.where(draws < np.where(is_inside, 1 - foreign, strays), "nest", "stroma")


def overlap(first, second):
    return (first & second).sum() / (first | second).sum()


def share_of_chance_regions(seeds, stratified, count=400, shuffles=19):
    """Of clustered clouds with random labels, the share in which one given label has a region."""
    found = []
    for seed in seeds:
        numbers = np.random.default_rng(seed)
        cluster = numbers.integers(4, size=count)
        points = numbers.random((4, 2))[cluster] + numbers.normal(0, 0.12, (count, 2))
        strata = points[:, 0] > np.median(points[:, 0]) if stratified else None
        labels = numbers.random(count) < (np.where(strata, 0.45, 0.15) if stratified else 0.3)
        options = {"only": True, "n_neighbors": 10, "n_permutations": shuffles, "seed": seed, "n_jobs": 1}
        found.append(bool(gw.find_regions(points, labels, strata=strata, **options).regions))
    return sum(found) / len(found)
