"""The atoms of a PDB or mmCIF file, read by gemmi.

gemmi gathers the atoms of each residue. So they are numbered anew before it reads them, and then sorted by number.
"""

import re
from typing import Any

import numpy as np

from ..errors import import_extra
from .elements import Atom, inferred_element, is_element
from .grids import Grid
from .streams import any_line_holds
from .text import LATTICE_NOTE, TableError, is_number, library_errors, quote

_RECORD = re.compile("(?i)ATOM|HETA")  # all that gemmi takes for an atom
_PDB_ATOM = re.compile(r"(?:ATOM[ \d]{2}|HETATM)[^\t]{24}(?:[ \d-]{4}\.[ \d]{3}){3}")
_END = re.compile(r"END(?:\s|$)")
_RECORDS_JUDGED = 100
# The places in an atom's line.
_NAME = slice(12, 16)
_RESIDUE = slice(17, 21)
_CHAIN = slice(21, 22)
_COORDINATES = (slice(30, 38), slice(38, 46), slice(46, 54))
_ELEMENT = slice(76, 78)
_ELEMENT_AND_CHARGE = slice(76, 80)
# Character 21 is blank in the PDB itself. Simulation programs end a residue's name there, as in POPC, and gemmi begins
# a chain's. It is the chain's after a name that is short, or that no force field lengthens.
_IN_LONG_CHAIN = re.compile(r".{17}(?:ALA|GLY|LEU|VAL|HOH| ..|.. )\S\S")
# From here on, serial numbers are written in base 36, and begin with A0000.
_FIRST_HYBRID_SERIAL = 100_000

_COLUMNS = ["element", "x", "y", "z", "atom", "residue", "residue_number", "chain"]
# Some programs leave these out, and gemmi then finds no atoms.
_SPARED_TAGS = [f"_atom_site.{name}" for name in ("label_alt_id", "label_asym_id", "occupancy", "B_iso_or_equiv")]
# The names of simulation programs. gemmi reads three letters of a PDB file, so TIP3 is TIP.
_WATERS = re.compile("SOL|WAT|H2O|OH2|TIP.*|T[345]P|TP[345].?|SPC.?|OPC.?|SWM.?")
_AMINO_ACIDS = re.compile("HS[DEP]|HI[DEP]|CY[XM]|ASH|GLH|LYN|NME")


def structure_grid(lines: list[str], notes: list[str]) -> Grid | None:
    """The atoms of the first model, without waters and alternative sites; or None if the lines are no structure."""
    is_cif = _is_cif(lines)
    if not is_cif and not any_line_holds(lines, "ATOM", "HETATM"):
        return None
    records = [line for line, text in enumerate(lines, 1) if _RECORD.match(text)]
    if not is_cif and not any(_PDB_ATOM.match(lines[line - 1]) for line in records[:_RECORDS_JUDGED]):
        return None
    structure = _read_cif(lines, notes) if is_cif else _read_pdb(lines, records, notes)
    sites = list(structure[0].all()) if len(structure) else []
    if not sites:
        raise TableError("the file has no atoms with Cartesian coordinates: save a crystal's CIF as XYZ or mmCIF")
    if len(structure) > 1:
        notes.append(f"Only the first of {len(structure)} models was read.")
    sites.sort(key=lambda site: site.atom.serial)
    places = _places(sites, records)
    texts = None if is_cif else [lines[line - 1] for line in places]
    stated = _stated_elements(sites, texts)
    elements = stated if all(stated) else _completed_elements(stated, sites, texts)
    kept = _kept(sites, elements, notes)
    inferred = sum(not stated[i] for i in kept)
    if inferred:
        notes.append(f"The elements of {inferred} of {len(kept)} atoms were inferred from their names and residues.")
    if structure.cell.is_crystal():
        notes.append(LATTICE_NOTE)
    names = _residues_and_chains(sites, texts)
    rows = [[elements[i], *_cells(sites[i], *names[i])] for i in kept]
    points = np.array([sites[i].atom.pos.tolist() for i in kept])
    return Grid(
        _COLUMNS,
        len(_COLUMNS),
        [places[i] for i in kept],
        column=lambda j: [row[j] for row in rows],
        numbers=lambda j: points[:, j - 1] if 1 <= j <= 3 else None,
        axes=range(1, 4),
        element=0,
    )


def _is_cif(lines: list[str]) -> bool:
    first = next((text.strip() for text in lines if text.strip() and not text.startswith("#")), "")
    return first.lower().startswith("data_") and any(text.lstrip().startswith(("_atom", "_chem")) for text in lines)


def _read_cif(lines: list[str], notes: list[str]) -> Any:
    gemmi = import_extra("gemmi", "formats")
    with library_errors("an mmCIF file"):
        document = gemmi.cif.read_string("\n".join(lines))
        blocks = [block for block in document if block.find_values("_atom_site.Cartn_x")]
        if blocks:
            chosen = blocks[0]
            _prepare_block(chosen)
            structure = gemmi.make_structure_from_block(chosen)
        else:  # a ligand from the dictionary of chemical components has its atoms in another table
            blocks = [block for block in document if block.find_values("_chem_comp_atom.atom_id")]
            chosen = document[len(document) - 1]
            structure = gemmi.make_structure_from_chemcomp_block(chosen)
        if len(blocks) > 1:
            notes.append(f"Of {len(blocks)} blocks with atoms, only {quote(chosen.name)} was read.")
    return structure


def _prepare_block(block: Any) -> None:
    absent = [tag for tag in _SPARED_TAGS if not block.find_values(tag)]
    loop = block.find_values("_atom_site.Cartn_x").get_loop()
    if absent and loop:
        loop.add_columns(absent, ".")
    serials = block.find_values("_atom_site.id")
    for i in range(len(serials)):
        serials[i] = str(i + 1)


def _read_pdb(lines: list[str], records: list[int], notes: list[str]) -> Any:
    gemmi = import_extra("gemmi", "formats")
    renumbered = list(lines)
    for serial, line in enumerate(records, 1):
        text = lines[line - 1]
        # gemmi would take a bad number for 0.
        if not all(is_number(text[place].strip()) for place in _COORDINATES):
            raise TableError(f"row {line}: characters 31 to 54 of an atom should be three coordinates")
        if not text[: _COORDINATES[-1].stop].isascii():  # gemmi counts bytes
            raise TableError(f"row {line}: the line of an atom should be in ASCII")
        renumbered[line - 1] = _with_serial(text, serial)
    end = next((line for line, text in enumerate(lines, 1) if _END.match(text)), len(lines))
    late = sum(line > end for line in records)
    if late:
        notes.append(f"The file goes on after END on row {end}; atoms left out: {late}.")
    # Old files number their lines where the element and the charge are now.
    numbered = any(re.fullmatch(r"[ \d]{2}\d\d", lines[line - 1][_ELEMENT_AND_CHARGE]) for line in records)
    with library_errors("a PDB file"):
        return gemmi.read_pdb_string("\n".join(renumbered) + "\n", max_line_length=72 if numbered else 0)


def _with_serial(text: str, serial: int) -> str:
    record = "ATOM" if text.upper().startswith("ATOM") else "HETATM"
    digits = str(serial)
    if serial >= _FIRST_HYBRID_SERIAL:
        digits = np.base_repr(serial - _FIRST_HYBRID_SERIAL + int("A0000", 36), 36)
    return f"{record:6}{digits:>5}{text[11:]}"


def _places(sites: list[Any], records: list[int]) -> list[int]:
    """The line of each atom; or its number, in an mmCIF file whose lines do not tell."""
    serials = [site.atom.serial for site in sites]
    if serials[0] >= 1 and serials[-1] <= len(records):
        return [records[serial - 1] for serial in serials]
    return list(range(1, len(sites) + 1))


def _stated_elements(sites: list[Any], texts: list[str] | None) -> list[str]:
    """The elements that the file states, and "" for the others. `texts` are the atoms' lines in a PDB file."""
    elements = []
    for i, site in enumerate(sites):
        element = site.atom.element
        # Where a line has no element, gemmi guesses one from the name alone.
        is_guessed = texts is not None and not _has_element(texts[i])
        elements.append(element.name if element.atomic_number and not is_guessed else "")
    return elements


def _has_element(text: str) -> bool:
    symbol = text[_ELEMENT].strip()
    return symbol.isalpha() and is_element(symbol)


def _completed_elements(stated: list[str], sites: list[Any], texts: list[str] | None) -> list[str]:
    is_set_left = [False] * len(sites) if texts is None else _names_set_left(sites, texts)
    return [stated[i] or _inferred(site, is_set_left[i]) for i, site in enumerate(sites)]


def _names_set_left(sites: list[Any], texts: list[str]) -> list[bool]:
    """For each atom, whether the place of its name marks an element with two letters.

    The PDB begins a short name one place further left for those. Programs that begin all names there mark nothing.
    """
    names = [text[_NAME] for text in texts]
    is_left = [name[0].isalpha() and name[3] == " " for name in names]
    for i in np.flatnonzero(is_left):
        is_one_letter = not names[i][1].isalpha()
        if is_one_letter or (_in_polymer(sites[i].residue.name) and not names[i].startswith("SE")):
            return [False] * len(names)
    return is_left


def _inferred(site: Any, is_set_left: bool) -> str:
    residue = site.residue
    atom = Atom(site.atom.name, residue.name, _in_polymer(residue.name), len(residue) == 1, is_set_left)
    return inferred_element(atom)


def _in_polymer(residue: str) -> bool:
    known = import_extra("gemmi", "formats").find_tabulated_residue(residue)
    if known and (known.is_amino_acid() or known.is_nucleic_acid()):
        return True
    return _AMINO_ACIDS.fullmatch(residue) is not None


def _kept(sites: list[Any], elements: list[str], notes: list[str]) -> list[int]:
    """The positions of the atoms to keep."""
    single = _first_alternatives(sites)
    # In the PDB itself, SOL and SPC are organic molecules.
    organic = {site.residue.name for site, element in zip(sites, elements, strict=True) if element == "C"}
    dry = [i for i in single if not _is_water(sites[i].residue, organic)] or single
    if len(single) < len(sites):
        notes.append(f"Of alternative sites the first was kept; atoms left out: {len(sites) - len(single)}.")
    if len(dry) < len(single):
        notes.append(f"The waters were removed; atoms left out: {len(single) - len(dry)}.")
    return dry


def _is_water(residue: Any, organic: set[str]) -> bool:
    if residue.is_water():
        return True
    return _WATERS.fullmatch(residue.name) is not None and residue.name not in organic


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


def _residues_and_chains(sites: list[Any], texts: list[str] | None) -> list[tuple[str, str]]:
    """The names of both for each atom. gemmi would cut a PDB file's residues to three letters."""
    if texts is None or any(map(_IN_LONG_CHAIN.match, texts)):
        return [(site.residue.name, site.chain.name) for site in sites]
    return [(text[_RESIDUE].strip(), text[_CHAIN].strip()) for text in texts]


def _cells(site: Any, residue: str, chain: str) -> list[str]:
    """An atom's cells after that of its element."""
    position = map(str, site.atom.pos.tolist())
    return [*position, site.atom.name, residue, str(site.residue.seqid), chain]
