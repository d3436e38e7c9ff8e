"""The atoms of a PDB or mmCIF file, read by gemmi."""

import re
from typing import Any

import numpy as np

from ..errors import import_extra
from .grids import Grid
from .text import TableError, is_number, library_errors

_RECORDS = ("ATOM", "HETATM")
_PDB_ATOM = re.compile(r"(?:ATOM[ \d]{2}|HETATM)[^\t]{24}(?:[ \d-]{4}\.[ \d]{3}){3}")
_NAMES = ["element", "x", "y", "z", "atom", "residue", "residue_number", "chain"]
_COORDINATE_STARTS = (30, 38, 46)
_RECORDS_JUDGED = 100
# Some programs leave these out, and gemmi then finds no atoms.
_SPARED_TAGS = [f"_atom_site.{name}" for name in ("label_alt_id", "label_asym_id", "occupancy", "B_iso_or_equiv")]


def structure_grid(lines: list[str], notes: list[str]) -> Grid | None:
    """The atoms of the first model, without waters and alternative sites; or None if the lines are no structure."""
    records = [line for line, text in enumerate(lines, 1) if text.startswith(_RECORDS)]
    if _is_cif(lines):
        structure = _read_cif(lines)
    elif any(_PDB_ATOM.match(lines[line - 1]) for line in records[:_RECORDS_JUDGED]):
        structure = _read_pdb(lines, records)
    else:
        return None
    sites = list(structure[0].all()) if len(structure) else []
    if not sites:
        raise TableError("the file has no atoms with Cartesian coordinates: save a crystal's CIF as XYZ or mmCIF")
    if len(structure) > 1:
        notes.append(f"Only the first of {len(structure)} models was read.")
    # gemmi gathers the atoms of each residue. Their serial numbers give the order of the file.
    if len({site.atom.serial for site in sites}) == len(sites):
        sites.sort(key=lambda site: site.atom.serial)
    places = records if len(records) >= len(sites) else range(1, len(sites) + 1)
    kept = _kept(sites, notes)
    rows = [_cells(sites[i]) for i in kept]
    points = np.array([sites[i].atom.pos.tolist() for i in kept])
    return Grid(
        _NAMES,
        len(_NAMES),
        [places[i] for i in kept],
        column=lambda j: [row[j] for row in rows],
        numbers=lambda j: points[:, j - 1] if 1 <= j <= 3 else None,
        axes=range(1, 4),
        element=0,
    )


def _is_cif(lines: list[str]) -> bool:
    first = next((text.strip() for text in lines if text.strip() and not text.startswith("#")), "")
    return first.lower().startswith("data_") and any(text.lstrip().startswith(("_atom", "_chem")) for text in lines)


def _read_cif(lines: list[str]) -> Any:
    gemmi = import_extra("gemmi", "formats")
    with library_errors("an mmCIF file"):
        document = gemmi.cif.read_string("\n".join(lines))
        for block in document:
            column = block.find_values("_atom_site.Cartn_x")
            if column:
                absent = [tag for tag in _SPARED_TAGS if not block.find_values(tag)]
                loop = column.get_loop()
                if absent and loop:
                    loop.add_columns(absent, ".")
                return gemmi.make_structure_from_block(block)
        # A ligand from the dictionary of chemical components has its atoms in another table.
        return gemmi.make_structure_from_chemcomp_block(document[len(document) - 1])


def _read_pdb(lines: list[str], records: list[int]) -> Any:
    gemmi = import_extra("gemmi", "formats")
    for line in records:
        # gemmi would take a bad number for 0.
        if not all(is_number(lines[line - 1][at : at + 8].strip()) for at in _COORDINATE_STARTS):
            raise TableError(f"row {line}: characters 31 to 54 of an atom should be three coordinates")
    # Old files number their lines where the element and the charge are now.
    numbered = any(re.fullmatch(r"[ \d]{2}\d\d", lines[line - 1][76:80]) for line in records)
    with library_errors("a PDB file"):
        return gemmi.read_pdb_string("\n".join(lines) + "\n", max_line_length=72 if numbered else 0)


def _kept(sites: list[Any], notes: list[str]) -> list[int]:
    """The positions of the atoms to keep."""
    single = _first_alternatives(sites)
    dry = [i for i in single if not sites[i].residue.is_water()] or single
    if len(single) < len(sites):
        notes.append(f"Of alternative sites the first was kept; atoms left out: {len(sites) - len(single)}.")
    if len(dry) < len(single):
        notes.append(f"The waters were removed; atoms left out: {len(single) - len(dry)}.")
    return dry


def _first_alternatives(sites: list[Any]) -> list[int]:
    # gemmi's own removal of alternatives also takes atoms that only share a name, as those of a ligand often do.
    first: dict[tuple[str, str], str] = {}
    kept = []
    for i, site in enumerate(sites):
        if site.atom.has_altloc():
            residue = (site.chain.name, str(site.residue.seqid))
            first.setdefault(residue, site.atom.altloc)
            if site.atom.altloc != first[residue]:
                continue
        kept.append(i)
    return kept


def _cells(site: Any) -> list[str]:
    atom = site.atom
    residue = site.residue
    element = atom.element.name if atom.element.atomic_number else ""
    return [element, *map(str, atom.pos.tolist()), atom.name, residue.name, str(residue.seqid), site.chain.name]
