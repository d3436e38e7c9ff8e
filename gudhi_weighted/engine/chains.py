"""Chains with unweighted integer coefficients."""

from .cells import Cells

Chain = dict[int, int]


def boundary(cells: Cells, k: int, chain: Chain, modulus: int) -> Chain:
    """The unweighted boundary of a k-chain."""
    total: Chain = {}
    for faces, coefficient in zip(cells.faces[k][list(chain)].tolist(), chain.values(), strict=True):
        for i, face in enumerate(faces):
            total[face] = total.get(face, 0) + (-coefficient if i % 2 else coefficient)
    return without_zeros(total, modulus)


def without_zeros(chain: Chain, modulus: int) -> Chain:
    if modulus:
        return {simplex: coefficient for simplex, coefficient in chain.items() if coefficient % modulus}
    return {simplex: coefficient for simplex, coefficient in chain.items() if coefficient}
