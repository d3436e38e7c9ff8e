"""From a SymPy domain to its `Ring`, and to and from a plain description of it."""

import copyreg
import json
from functools import cache
from typing import Any

import sympy
from sympy.polys.domains.domain import Domain

from .number_rings import GaussianIntegers, Integers, Rationals, Residues
from .polynomials import Polynomials
from .ring import Ring

_NAMED: dict[str, Any] = {"ZZ": Integers, "QQ": Rationals, "ZZ_I": GaussianIntegers}


def ring_of(domain: Any) -> Ring:
    """The ring of a domain, or the integers for None. Equal domains have the very same ring."""
    if domain is not None and not isinstance(domain, Domain):
        raise TypeError(f"ring must be a SymPy domain such as sympy.ZZ or sympy.QQ[x], not {domain!r}")
    return ring_described(describe(sympy.ZZ if domain is None else domain))


def describe(domain: Any) -> dict[str, Any]:
    if domain.is_PolynomialRing and all(type(symbol) is sympy.Symbol for symbol in domain.symbols):
        ground = domain.domain
        if ground.is_ZZ or ground.is_QQ or (ground.is_FiniteField and sympy.isprime(ground.mod)):
            symbols = [{"name": symbol.name, "assumptions": symbol.assumptions0} for symbol in domain.symbols]
            return {**describe(ground), "symbols": symbols}
    if domain.is_FiniteField and domain.mod > 1:
        return {"name": "GF", "modulus": hex(int(domain.mod))}
    if str(domain) in _NAMED:
        return {"name": str(domain)}
    raise ValueError(
        f"weights cannot lie in {domain}; use ZZ, QQ, ZZ_I, GF(n), or polynomials in symbols over ZZ, QQ or GF(p)"
    )


def ring_described(description: dict[str, Any]) -> Ring:
    return _ring(json.dumps(description, sort_keys=True))


@cache
def _ring(text: str) -> Ring:
    description = json.loads(text)
    if symbols := description.pop("symbols", None):
        symbols = [sympy.Symbol(symbol["name"], **symbol["assumptions"]) for symbol in symbols]
        ring: Ring = Polynomials(ring_described(description), symbols)
    elif description["name"] == "GF":
        ring = Residues(int(description["modulus"], 16))
    else:
        ring = _NAMED[description["name"]](getattr(sympy, description["name"]))
    # A description from a file may be another spelling of a known ring, or of a domain that is not allowed.
    return ring if json.dumps(describe(ring.domain), sort_keys=True) == text else ring_of(ring.domain)


# SymPy cannot pickle all of its domains, so a ring travels as its description.
for _kind in (*_NAMED.values(), Residues, Polynomials):
    copyreg.pickle(_kind, lambda ring: (ring_described, (describe(ring.domain),)))
