"""How the benchmarks measure: the contestants take turns, and each gets the median of its rounds."""

import os
import subprocess
import sys
import time
from statistics import median

import gudhi_weighted as gw

ROUNDS = 3
THREADS = 2


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turns(contestants, rounds=ROUNDS):
    """Each contestant runs once when called, and returns its own measure."""
    results = [[contestant() for contestant in contestants] for _ in range(rounds)]
    return [median(measures) for measures in zip(*results, strict=True)]


def gudhi_call(tree):
    return lambda: seconds(tree.copy().compute_persistence)


def our_call(tree, weights, ring=None):
    return lambda: seconds(lambda: gw.WeightedSimplexTree(tree, weights, ring=ring).diagram(n_jobs=THREADS))


def run_python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=True).stdout


def print_table(title, header, rows):
    print(f"\n## {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
