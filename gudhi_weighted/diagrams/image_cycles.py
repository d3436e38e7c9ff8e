"""What `plot_cycle` checks before it draws chains of cubes on an image."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arguments import as_floats
from ..errors import brief
from ..naming import ImageChain

CONSTRUCTIONS = ("top_dimensional_cells", "vertices")


def is_on_image(chains: Sequence[Mapping[Any, Any]], construction: str | None) -> bool:
    return construction is not None or any(isinstance(chain, ImageChain) for chain in chains)


def picture_and_cubes(
    image: Any, chains: Sequence[Mapping[Any, Any]], construction: str | None
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The image, which may have a further axis of colours; and the two far corners of each cube, in pixels."""
    if construction not in (None, *CONSTRUCTIONS):
        raise ValueError(f"construction must be 'top_dimensional_cells' or 'vertices', not {construction!r}")
    picture = as_floats(image, "the pixels")
    cubes = sorted({cube for chain in chains for cube in chain})
    known = next((chain.image for chain in chains if isinstance(chain, ImageChain)), None)
    shape = picture.shape[: len(cubes[0]) if cubes else 2] if known is None else known.shape
    on_vertices = construction == "vertices" if construction or known is None else known.on_vertices

    has_colours = len(shape) == 2 and picture.shape in ((*shape, 3), (*shape, 4))
    if picture.shape != shape and not has_colours:
        raise ValueError(f"the cycle lies on an image of the shape {shape}, and this one has {picture.shape}")
    if not 1 <= len(shape) <= 3:
        raise ValueError(f"the image has {len(shape)} axes; only 1, 2 and 3 can be drawn")
    for cube in cubes:
        if len(cube) != len(shape) or not all(0 <= index <= 2 * size for index, size in zip(cube, shape, strict=True)):
            raise ValueError(f"the chain has {brief(cube)}, which is no cube of an image of the shape {shape}")

    doubled = np.array(cubes, float).reshape(len(cubes), len(shape))
    centres = (doubled if on_vertices else doubled - 1) / 2
    reach = doubled % 2 / 2
    return picture, np.stack([centres - reach, centres + reach], axis=1)
