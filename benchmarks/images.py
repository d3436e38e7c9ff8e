"""The figures for images."""

import tempfile
from pathlib import Path

import gudhi
import numpy as np
from scipy.ndimage import gaussian_filter
from timing import THREADS, in_turns, print_table, run_python, seconds

import gudhi_weighted as gw

CONSTRUCTIONS = ["top_dimensional_cells", "vertices"]


def smooth(shape, seed):
    return gaussian_filter(np.random.default_rng(seed).random(shape), 4 if len(shape) == 2 else 3)


def quantile_labels(shape, shares):
    other = smooth(shape, 1)
    return np.searchsorted(np.quantile(other, shares), other)


def special(shape):
    return 1 + quantile_labels(shape, [0.8])


def ours(construction, image, **weights):
    return lambda: seconds(lambda: gw.CubicalComplex(**{construction: image}, **weights).diagram(n_jobs=THREADS))


def image_row(name, image, construction):
    import cripser
    from gudhi.sklearn.cubical_persistence import CubicalPersistence

    is_top = construction == "top_dimensional_cells"
    compute = cripser.computePH_T if is_top else cripser.computePH
    contestants = [
        ours(construction, image, weights=special(image.shape)),
        ours(construction, image, labels=quantile_labels(image.shape, [0.25, 0.5, 0.75])),
        lambda: seconds(lambda: compute(image, maxdim=image.ndim - 1)),
        lambda: seconds(lambda: gudhi.CubicalComplex(**{construction: image}).compute_persistence()),
    ]
    if is_top and image.ndim == 2:
        contestants.append(lambda: seconds(lambda: CubicalPersistence([0, 1]).fit_transform([image])))
    one, four, of_cripser, of_gudhi, *planar = in_turns(contestants, rounds=5)
    ratios = [f"{ratio:.2f}" for ratio in (one / of_cripser, four / of_cripser, one / of_gudhi)]
    return [
        name,
        "top cells" if is_top else "vertices",
        *ratios,
        f"{one / planar[0]:.1f}" if planar else "",
        f"{one:.3f} s",
    ]


def images():
    from skimage import data

    ours("vertices", smooth((20,) * 3, 0), weights=special((20,) * 3))()
    cases = {
        "Smooth, 1024²": smooth((1024, 1024), 0),
        "Smooth, 96³": smooth((96,) * 3, 0),
        "Noise, 64³": np.random.default_rng(0).random((64,) * 3),
        "A portrait, 512², 8 bits": data.camera(),
        "Grass, 512², 8 bits": data.grass(),
    }
    header = ["Image", "Pixels as", "One label / cripser", "4 labels / cripser", "One label / GUDHI"]
    header += ["One label / CubicalPersistence", "Our time"]
    rows = (image_row(name, image, construction) for name, image in cases.items() for construction in CONSTRUCTIONS)
    print_table("Images", header, rows)


def in_a_new_process(shape, construction, **environment):
    """The seconds of one diagram, and the peak of the process in GiB."""
    code = f"""if True:
        import resource, sys
        sys.path.insert(0, {str(Path(__file__).parent)!r})
        from images import ours, smooth, special
        print(ours({construction!r}, smooth({shape}, 0), weights=special({shape}))())
        print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20)
    """
    return [f"{float(number):.1f}" for number in run_python(code, **environment).split()]


def large_images():
    rows = ([construction, *in_a_new_process((256,) * 3, construction)] for construction in CONSTRUCTIONS)
    print_table("A smooth volume of 256³ with one special label", ["Pixels as", "Seconds", "GiB"], rows)


def first_image():
    def row(shape):
        with tempfile.TemporaryDirectory() as cache:
            return [shape, in_a_new_process(shape, "vertices", NUMBA_CACHE_DIR=cache)[0]]

    print_table("The first image, with nothing compiled", ["Shape", "Seconds"], map(row, [(256, 256), (40, 40, 40)]))
