"""From a SymPy domain to its `Ring`, and to and from a plain description of it."""

import json
from functools import cache
from typing import Any

import sympy
from sympy.polys.domains.domain import Domain

from ..pickling import pickle_as
from .number_rings import GaussianIntegers, Integers, Rationals, Residues
from .polynomials import Polynomials
from .ring import Ring

_NAMED: dict[str, Any] = {"ZZ": Integers, "QQ": Rationals, "ZZ_I": GaussianIntegers}


def ring_of(domain: Any) -> Ring:
    """The ring of a domain, or the integers for None. Equal domains have the very same ring."""
    if domain is None:
        domain = sympy.ZZ
    if not isinstance(domain, Domain):
        raise TypeError(f"ring must be a SymPy domain such as sympy.ZZ or sympy.QQ[x], not {domain!r}")
    return ring_described(describe(domain))


def describe(domain: Any) -> dict[str, Any]:
    """A domain as JSON can write it, if weights may lie in it."""
    if domain.is_PolynomialRing and _has_plain_polynomials(domain):
        symbols = [{"name": symbol.name, "assumptions": symbol.assumptions0} for symbol in domain.symbols]
        return {**describe(domain.domain), "symbols": symbols}
    if domain.is_FiniteField and domain.mod > 1:
        return {"name": "GF", "modulus": hex(int(domain.mod))}
    if str(domain) in _NAMED:
        return {"name": str(domain)}
    raise ValueError(
        f"weights cannot lie in {domain}; use ZZ, QQ, ZZ_I, GF(n), or polynomials in symbols over ZZ, QQ or GF(p)"
    )


def _has_plain_polynomials(domain: Any) -> bool:
    if not all(type(symbol) is sympy.Symbol for symbol in domain.symbols):
        return False
    ground = domain.domain
    return bool(ground.is_ZZ or ground.is_QQ or (ground.is_FiniteField and sympy.isprime(ground.mod)))


def ring_described(description: dict[str, Any]) -> Ring:
    return _ring(_as_text(description))


def _as_text(description: dict[str, Any]) -> str:
    return json.dumps(description, sort_keys=True)


@cache
def _ring(text: str) -> Ring:
    ring = _new_ring(json.loads(text))
    if _as_text(describe(ring.domain)) == text:
        return ring
    return ring_of(ring.domain)  # a description from a file may be another spelling of a known ring


def _new_ring(description: dict[str, Any]) -> Ring:
    described_symbols = description.pop("symbols", None)
    if described_symbols:
        symbols = [sympy.Symbol(symbol["name"], **symbol["assumptions"]) for symbol in described_symbols]
        return Polynomials(ring_described(description), symbols)
    name = description["name"]
    if name == "GF":
        return Residues(int(description["modulus"], 16))
    return _NAMED[name](getattr(sympy, name))


# SymPy cannot pickle all of its domains, so a ring travels as its description.
for _kind in (*_NAMED.values(), Residues, Polynomials):
    pickle_as("Ring", _kind, lambda ring: describe(ring.domain), ring_described)
