"""The figures for networks, with hubs and with ties."""

import gudhi
import numpy as np
from timing import THREADS, in_turns, print_table, seconds

import gudhi_weighted as gw


def three_labels(shape):
    return np.random.default_rng(1).integers(3, size=shape)


def row(name, graph, are_equal=False):
    import networkx as nx

    lengths = np.ones(len(graph.edges)) if are_equal else np.random.default_rng(0).random(len(graph.edges))
    nx.set_edge_attributes(graph, dict(zip(graph.edges, lengths, strict=True)), "length")

    def of_gudhi():
        tree = gudhi.SimplexTree()
        for a, b, length in graph.edges(data="length"):
            tree.insert([a, b], length)
        for node in graph:
            tree.assign_filtration([node], 0)
        tree.expansion(2)
        tree.compute_persistence(persistence_dim_max=tree.dimension() < 2)

    def own():
        gw.RipsComplex(graph=graph, edge_length="length", labels=three_labels(len(graph))).diagram(n_jobs=THREADS)

    our_time, their_time = in_turns([lambda: seconds(own), lambda: seconds(of_gudhi)])
    return [name, f"{len(graph.edges):,}", f"{our_time / their_time:.2f}", f"{our_time:.2f} s"]


def networks():
    import networkx as nx

    def rows():
        for nodes in (10_000, 40_000, 100_000):
            yield row("Clustered and scale-free", nx.powerlaw_cluster_graph(nodes, 5, 0.5, seed=0))
        for nodes in (50_000, 500_000):
            yield row("A star", nx.star_graph(nodes), are_equal=True)
        yield row("A wheel", nx.wheel_graph(50_000), are_equal=True)
        yield row("Two hubs", nx.complete_multipartite_graph(1, 1, 50_000), are_equal=True)
        for nodes in (700, 1000):
            yield row(f"Random, {nodes:,} nodes", nx.gnp_random_graph(nodes, (6 / nodes) ** 0.5, seed=0), True)

    print_table("Networks with 3 labels, H_1, over GUDHI's tree", ["Graph", "Edges", "Ratio", "Our time"], rows())


def ties():
    from ripser import ripser

    def marks(side):
        noise = np.random.default_rng(0).integers(2, size=(side,) * 3)
        image = {"top_dimensional_cells": noise, "labels": three_labels(noise.shape)}
        return seconds(lambda: gw.CubicalComplex(**image).remnants(1, through=True, n_jobs=THREADS))

    upper = np.triu(np.random.default_rng(0).random((300, 300)), 1)
    distances = upper + upper.T

    def over_a_field():
        rips = gw.RipsComplex(distance_matrix=distances, labels=three_labels(300))
        rips.diagram(homology_coeff_field=11, n_jobs=THREADS)

    large, small = in_turns([lambda: marks(67), lambda: marks(31)])
    ours, peer = seconds(over_a_field), seconds(lambda: ripser(distances, distance_matrix=True, coeff=11))  # minutes
    rows = [
        ["Marks on binary noise, 67³ over 31³", f"{large / small:.1f}", f"{large:.2f} s"],
        ["300 points with random distances, over GF(11), over ripser.py", f"{ours / peer:.2f}", f"{ours:.2f} s"],
    ]
    print_table("Ties and large integers, with 3 labels", ["Input", "Ratio", "Our time"], rows)
