"""Chains with unweighted integer coefficients."""

from .cells import Cells, face_sign

Chain = dict[int, int]


def boundary(cells: Cells, k: int, chain: Chain, modulus: int) -> Chain:
    """The unweighted boundary of a k-chain."""
    total: Chain = {}
    for faces, coefficient in zip(cells.faces[k][list(chain)].tolist(), chain.values(), strict=True):
        for i, face in enumerate(faces):
            total[face] = total.get(face, 0) + face_sign(i) * coefficient
    return without_zeros(total, modulus)


def without_zeros(chain: Chain, modulus: int) -> Chain:
    if modulus:
        return {cell: coefficient for cell, coefficient in chain.items() if coefficient % modulus}
    return {cell: coefficient for cell, coefficient in chain.items() if coefficient}
