"""The figures for a tree that exists already, and for waiting."""

import os
import signal
import tempfile
import threading
import time
import tracemalloc

import numpy as np
import sympy
from cases import WEIGHTINGS, alpha, as_mapping, cube, draw, grid, noisy_torus, rips, uniform_alpha
from timing import THREADS, gudhi_call, in_turns, our_call, print_table, run_python, seconds

import gudhi_weighted as gw

NAMES = list(WEIGHTINGS)


def weighting(name, count):
    values, shares, rule = WEIGHTINGS[name]
    return {"product": gw.product_weighting, "lcm": gw.lcm_weighting}[rule](draw(count, values, shares))


def ratios(tree, names):
    """GUDHI's seconds, and our time over that for each weighting."""
    calls = [our_call(tree, weighting(name, tree.num_vertices())) for name in names]
    peer, *ours = in_turns([gudhi_call(tree), *calls])
    return peer, [measure / peer for measure in ours]


def table():
    trees = {
        "alpha, 20,000": (lambda: uniform_alpha(20_000), NAMES),
        "alpha, 100,000": (lambda: uniform_alpha(100_000), NAMES[:4]),
        "Rips to triangles, 300": (lambda: rips(cube(300), 2), NAMES),
    }
    peers, columns = zip(*(ratios(tree(), names) for tree, names in trees.values()), strict=True)
    cells = [[*(f"{ratio:.2f}" for ratio in column), ""] for column in columns]
    rows = [*zip(NAMES, *cells, strict=False), ["GUDHI's time", *(f"{peer:.2f} s" for peer in peers)]]
    print_table("Time over GUDHI's", ["Vertex weights", *trees], rows)
    small = ratios(uniform_alpha(10_000), NAMES[:4])[1]
    rows = [[name, f"{a:.2f}", f"{b / a:.2f}"] for name, a, b in zip(NAMES, small, columns[1], strict=False)]
    print_table("Growth", ["Vertex weights", "Ratio at 10,000 points", "Growth to 100,000"], rows)


def shapes():
    trees = {
        "noisy torus, alpha, 20,000 points": lambda: alpha(noisy_torus(20_000)),
        "27 × 27 × 27 grid, alpha": lambda: alpha(grid(27)),
        "alpha up to 0.0011, 20,000 points": lambda: alpha(cube(20_000), max_alpha_square=0.0011),
        "alpha in 4 dimensions, 3,000 points": lambda: alpha(cube(3_000, 4)),
        "Rips up to 0.09, 10,000 points": lambda: rips(cube(10_000), 2, 0.09),
        "Rips in 20 dimensions up to 1.45, 1,500 points": lambda: rips(cube(1_500, 20), 2, 1.45),
        "Rips to tetrahedra, 90 points": lambda: rips(cube(90), 3),
    }

    def row(name):
        tree = trees[name]()
        return [name, f"{tree.num_simplices() / 1e6:.1f} M", *(f"{ratio:.2f}" for ratio in ratios(tree, NAMES)[1])]

    print_table(
        "Other complexes", ["Complex", "Simplices", "all 1", "5%", "{1, 2, 3}", "lcm", "1…100"], map(row, trees)
    )


def weights():
    count, x = 20_000, sympy.Symbol("x")
    tree, three = uniform_alpha(count), draw(count, [1, 2, 3])
    polynomials = draw(count, [1, x, x + 1, x**2 + 1])
    calls = {
        "2**k for k up to 30, product": our_call(tree, 2 ** draw(count, 31)),
        "1, x, x + 1, x² + 1 over QQ[x]": our_call(tree, polynomials, sympy.QQ[x]),
        "the same over GF(2)[x]": our_call(tree, polynomials, sympy.GF(2)[x]),
        "1, 1 + i, 2 + i over ZZ_I": our_call(tree, draw(count, [1, 1 + 1j, 2 + 1j]), sympy.ZZ_I),
        "{1, 2, 3}, a mapping of the vertices": our_call(tree, {(v,): w for v, w in enumerate(three.tolist())}),
        "{1, 2, 3}, a mapping of every simplex": our_call(tree, as_mapping(tree, three)),
        "1…100, a mapping of every simplex": our_call(tree, as_mapping(tree, draw(count, range(1, 101)))),
        "a function": our_call(tree, lambda simplex: 2 if simplex[0] < 1_000 else 1),
        "100 labels, lcm": our_call(tree, gw.lcm_weighting(gw.label_weights(draw(count, 100))[0])),
    }
    peer, *ours = in_turns([gudhi_call(tree), *calls.values()])
    rows = [[name, f"{measure / peer:.2f}"] for name, measure in zip(calls, ours, strict=True)]
    print_table("Other weights, on the alpha complex of 20,000 points", ["Weights", "Time over GUDHI's"], rows)


def levels():
    def row(name, tree, top):
        peer, ours = in_turns([gudhi_call(tree), our_call(tree, 2 ** draw(tree.num_vertices(), top + 1))])
        return [name, top, f"{ours / peer:.1f}"]

    cases = [
        ("Rips to triangles, 300 points", lambda: rips(cube(300), 2), 30),
        ("Rips up to 0.09, 10,000 points", lambda: rips(cube(10_000), 2, 0.09), 30),
        ("alpha in 4 dimensions, 3,000 points", lambda: alpha(cube(3_000, 4)), 5),
        ("Rips in 20 dimensions up to 1.45, 600 points", lambda: rips(cube(600, 20), 2, 1.45), 5),
        ("Rips in 20 dimensions up to 1.45, 600 points", lambda: rips(cube(600, 20), 2, 1.45), 30),
    ]
    rows = (row(name, tree(), top) for name, tree, top in cases)
    print_table("Many levels: weights 2**k, product", ["Complex", "Largest k", "Time over GUDHI's"], rows)


def groups():
    tree, three = uniform_alpha(20_000), draw(20_000, [1, 2, 3])

    def row(start, end):
        fresh = []

        def first():
            fresh[:] = [gw.WeightedSimplexTree(tree, three)]
            fresh[0].persistent_homology(1, start, end, n_jobs=THREADS)

        def again():
            fresh[0].persistent_homology(1, 0.9 * start, end, n_jobs=THREADS)

        peer, *ours = in_turns([gudhi_call(tree), lambda: seconds(first), lambda: seconds(again)])
        return [f"{start} to {end}", *(f"{measure / peer:.2f}" for measure in ours)]

    rows = (row(*values) for values in [(0.0004, 0.0006), (0.0008, 0.0012), (0.0006, np.inf), (1, 1)])
    print_table("One persistent group", ["Values", "On a fresh tree", "A later query"], rows)


def cycles():
    def row(name):
        plain, weights = uniform_alpha(20_000), weighting(name, 20_000)
        state = {}

        def diagram():
            state["tree"] = gw.WeightedSimplexTree(plain, weights)
            state["diagram"] = state["tree"].diagram(n_jobs=THREADS)

        def cycle(kind, finite):
            bar = state["diagram"].longest(1, kind, finite=finite)
            return seconds(lambda: state["tree"].representative_cycles(bar, n_jobs=THREADS))

        kinds = [("free", False), ("torsion", False), ("torsion", True)]
        base, *ours = in_turns([lambda: seconds(diagram), *(lambda kind=kind: cycle(*kind) for kind in kinds)])
        return [name, *(f"{measure / base:.2f}" for measure in ours)]

    header = ["Vertex weights", "Longest free", "Longest torsion", "Longest finite torsion"]
    print_table("A cycle in H_1, over the diagram's time", header, map(row, NAMES[1:4]))


def kernel():
    import oineus

    tree, vertex_weights = alpha(cube(60_000, 2)), draw(60_000, [1, 2], [0.8, 0.2])
    entries = list(tree.get_filtration())
    ordinary = [entry for entry in entries if vertex_weights[entry[0]].max() == 1]
    whole, part = (oineus.list_to_filtration([(i, *entry) for i, entry in enumerate(e)]) for e in (entries, ordinary))
    results = []

    def theirs():
        options = oineus.KICRParams(kernel=True, image=False, cokernel=False, n_threads=THREADS)
        results.append(oineus.compute_kernel_image_cokernel_reduction(whole, part, options).kernel_diagrams())

    peer, ours = in_turns([lambda: seconds(theirs), our_call(tree, gw.lcm_weighting(vertex_weights))])
    diagram = gw.WeightedSimplexTree(tree, gw.lcm_weighting(vertex_weights)).diagram()
    same = all(sorted(diagram.torsion(k).tolist()) == sorted(results[0].in_dimension(k).tolist()) for k in (0, 1))
    row = [f"{len(diagram.torsion(0)) + len(diagram.torsion(1)):,}", "yes" if same else "NO", f"{peer / ours:.0f}"]
    print_table("Oineus's kernel persistence", ["Bars", "The same", "Times faster"], [row])


def memory():
    script = """
import gudhi, numpy as np
random = np.random.default_rng(0)
tree = gudhi.AlphaComplex(points=random.random((100_000, 3))).create_simplex_tree()
{}
print(int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024)
"""
    ours = "import gudhi_weighted as gw; gw.WeightedSimplexTree(tree, np.where(random.random(100_000) < 0.05, 2, 1))"
    calls = ["tree.compute_persistence()", f"{ours}.diagram(n_jobs={THREADS})"]
    peer, peak = in_turns([lambda call=call: int(run_python(script.format(call))) for call in calls])
    row = [f"{peer / 1e6:.0f} MB", f"{peak / 1e6:.0f} MB", f"{peak / peer:.2f}"]
    print_table("Peak memory of the process", ["With GUDHI's call", "With ours", "Ratio"], [row])

    def allocated(name, tree):
        tracemalloc.start()
        weighted = gw.WeightedSimplexTree(tree, weighting(NAMES[1], tree.num_vertices()))
        weighted.diagram(n_jobs=THREADS)
        sizes = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return [name, *(f"{size / tree.num_simplices():.0f}" for size in sizes)]

    rows = [
        allocated("alpha, 100,000", uniform_alpha(100_000)),
        allocated("Rips to triangles, 300", rips(cube(300), 2)),
    ]
    print_table("Bytes allocated for each simplex", ["Complex", "Kept by the tree", "At the peak"], rows)


def waiting():
    paper = "from gudhi_weighted.examples import filtration_l; filtration_l().persistence(); filtration_l().homology(1)"
    three = (
        "import gudhi_weighted as gw; print(gw.{}Complex(points=[[0, 0], [1, 0], [2, 1]], labels=[*'aba']).diagram())"
    )
    jobs = {"the paper's example": paper} | {
        f"three points, {kind}": three.format(kind) for kind in ("Alpha", "Cech", "Rips")
    }
    first = """
import time, numpy as np, gudhi_weighted as gw
from gudhi_weighted.runtime.compiler import COMPILER
COMPILER.activate()
options = dict(points=np.random.default_rng(0).random((300, {})), labels=np.arange(300) % 3)
start = time.time(); gw.{}; print(time.time() - start)
"""
    with tempfile.TemporaryDirectory() as cache:
        codes = ["import gudhi, sympy, numba", *jobs.values()]
        # As in an installation, the package's bytecode is there after the first round.
        environment = {"NUMBA_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": ""}
        peer, *ours = in_turns([lambda c=c: seconds(lambda: run_python(c, **environment)) for c in codes], 21)
    rows = [
        [f"A new process on {name}, over one that only imports", f"{own / peer:.2f}"]
        for name, own in zip(jobs, ours, strict=True)
    ]
    calls = {
        "diagram of an alpha tree": (3, "AlphaComplex(**options).create_simplex_tree().diagram()"),
        "diagram of Rips": (3, "RipsComplex(**options).diagram()"),
        "diagram of Čech in space": (3, "CechComplex(**options).diagram()"),
        "diagram of Čech in the plane": (2, "CechComplex(**options).diagram()"),
        "regions in the plane": (2, "find_regions(**options)"),
        "locations of an alpha complex": (3, "locate(gw.AlphaComplex(**options))"),
    }
    for name, call in calls.items():
        with tempfile.TemporaryDirectory() as cache:
            cold, warm = (float(run_python(first.format(*call), NUMBA_CACHE_DIR=cache)) for _ in range(2))
        rows.append([f"The first {name}: with compilation, and from the cache", f"{cold:.1f} s, {warm:.1f} s"])
    tree, plane, space = uniform_alpha(100_000), cube(1_000_000, 2), cube(5_000)
    other = gw.CechComplex(points=cube(6_000, 2)[3_000:]).diagram()
    works = {
        "an alpha tree of 100,000 points, 25 primes": our_call(tree, weighting(NAMES[4], tree.num_vertices())),
        "Čech, a million points": lambda: gw.CechComplex(points=plane, labels=draw(len(plane), 2)).diagram(),
        "Rips, 5,000 points": lambda: gw.RipsComplex(points=space, labels=draw(len(space), 3)).diagram(),
        "`compare`, inside Hera": lambda: gw.compare(gw.CechComplex(points=cube(3_000, 2)), other),
    }
    for name, work in works.items():
        delays = [interruption(work, after) for after in np.linspace(0.1, 12 if "million" in name else 3, 6)]
        rows.append([f"Ctrl-C on {name}: the slowest of 6", f"{max(delays):.2f} s"])
    print_table("Waiting", ["What", "Measured"], rows)


def interruption(work, after):
    timer = threading.Timer(after, os.kill, [os.getpid(), signal.SIGINT])
    start = time.perf_counter()
    try:
        timer.start()
        work()
        time.sleep(after)
    except KeyboardInterrupt:
        pass
    delay = time.perf_counter() - start - after
    for thread in threading.enumerate():  # what was left behind must not slow the next measure
        if thread.name == "gudhi_weighted":
            thread.join()
    return delay
