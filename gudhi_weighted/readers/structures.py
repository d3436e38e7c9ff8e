"""The atoms of a PDB or mmCIF file, read by gemmi.

gemmi gathers the atoms of each residue. So they are numbered anew before it reads them, and then sorted by number.
"""

import re
from typing import Any

import numpy as np
import pandas as pd

from ..errors import import_extra
from .delimited import Text
from .elements import inferred_element, is_element
from .frames import Table
from .text import TableError, is_number, library_errors, quote

_RECORD = re.compile("(?i)ATOM|HETA")  # all that gemmi takes for an atom
_PDB_ATOM = re.compile(r"(?:ATOM[ \d]{2}|HETATM)[^\t]{24}(?:[ \d-]{4}\.[ \d]{3}){3}")
# Character 21 is blank in the PDB itself. Simulation programs end a residue's name there, as in POPC, and gemmi begins
# a chain's. It is the chain's after a name that is short, or that no force field lengthens.
_IN_LONG_CHAIN = re.compile(r".{17}(?:ALA|GLY|LEU|VAL|HOH| ..|.. )\S\S")
_COLUMNS = ["element", "x", "y", "z", "atom", "residue", "residue_number", "chain"]
_SIGNS = ["in_polymer", "is_alone", "is_set_left"]  # of an element that is not stated
# Some programs leave these out, and gemmi then finds no atoms.
_SPARED_TAGS = [f"_atom_site.{name}" for name in ("label_alt_id", "label_asym_id", "occupancy", "B_iso_or_equiv")]
# The names of simulation programs.
_WATERS = "HOH|DOD|SOL|WAT|H2O|OH2|TIP.*|T[345]P|TP[345].?|SPC.?|OPC.?|SWM.?"
_AMINO_ACIDS = re.compile("HS[DEP]|HI[DEP]|CY[XM]|ASH|GLH|LYN|NME")


def structure_table(text: Text, notes: list[str]) -> Table | None:
    """The atoms of the first model, without waters and alternative sites; or None if the text is no structure."""
    if not any(_PDB_ATOM.match(own) or re.match(r"(?i:data_)\S*\s*$|(?:HEADER|REMARK) ", own) for own in text.head):
        return None
    lines = [own.rstrip("\n") for own in text.lines()]
    is_cif = any(own.lstrip().startswith(("_atom_site", "_chem_comp")) for own in lines)
    records = [line for line, own in enumerate(lines, 1) if _RECORD.match(own)]
    if not is_cif and not any(_PDB_ATOM.match(lines[line - 1]) for line in records):
        return None
    gemmi = import_extra("gemmi", "formats")
    with library_errors("an mmCIF file" if is_cif else "a PDB file"):
        structure = _read_cif(gemmi, lines, notes) if is_cif else _read_pdb(gemmi, lines, records, notes)
    if not len(structure) or not structure[0].count_atom_sites():
        raise TableError("the file has no atoms with Cartesian coordinates: save a crystal's CIF as XYZ or mmCIF")
    if len(structure) > 1:
        notes.append(f"Only the first of {len(structure)} models was read.")
    if structure.cell.is_crystal():
        notes.append("The lattice was ignored: distances are not periodic.")
    atoms = _atoms(gemmi, structure[0], records)
    if not is_cif:
        _correct_by_lines(atoms, pd.Series([lines[line - 1] for line in atoms.index], atoms.index))
    is_inferred = atoms["element"] == ""
    unstated = atoms.loc[is_inferred, ["atom", "residue", *_SIGNS]].itertuples(index=False)
    atoms.loc[is_inferred, "element"] = [inferred_element(*atom) for atom in unstated]
    atoms = _kept(atoms, notes)
    if inferred := is_inferred[atoms.index].sum():
        notes.append(f"The elements of {inferred} of {len(atoms)} atoms were inferred from their names and residues.")
    return Table(atoms[_COLUMNS].set_axis(range(len(_COLUMNS)), axis=1), _COLUMNS, axes=range(1, 4), element=0)


def _read_cif(gemmi: Any, lines: list[str], notes: list[str]) -> Any:
    document = gemmi.cif.read_string("\n".join(lines))
    blocks = [block for block in document if block.find_values("_atom_site.Cartn_x")]
    chosen = blocks[0] if blocks else document[len(document) - 1]
    if len(blocks or [block for block in document if block.find_values("_chem_comp_atom.atom_id")]) > 1:
        notes.append(f"Of several blocks with atoms, only {quote(chosen.name)} was read.")
    if not blocks:  # a ligand from the dictionary of chemical components has its atoms in another table
        return gemmi.make_structure_from_chemcomp_block(chosen)
    absent = [tag for tag in _SPARED_TAGS if not chosen.find_values(tag)]
    loop = chosen.find_values("_atom_site.Cartn_x").get_loop()
    if absent and loop:
        loop.add_columns(absent, ".")
    serials = chosen.find_values("_atom_site.id")
    for i in range(len(serials)):
        serials[i] = str(i + 1)
    return gemmi.make_structure_from_block(chosen)


def _read_pdb(gemmi: Any, lines: list[str], records: list[int], notes: list[str]) -> Any:
    renumbered = list(lines)
    for serial, line in enumerate(records, 1):
        text = lines[line - 1]
        # gemmi would take a bad number for 0, and it counts bytes.
        if not all(is_number(text[start : start + 8].strip()) for start in (30, 38, 46)) or not text[:54].isascii():
            raise TableError(f"row {line}: an atom should be in ASCII, with three coordinates in characters 31 to 54")
        # From 100,000 on, serial numbers are written in base 36, and begin with A0000.
        digits = str(serial) if serial < 100_000 else np.base_repr(serial - 100_000 + int("A0000", 36), 36)
        renumbered[line - 1] = f"{'ATOM' if text[0] in 'Aa' else 'HETATM':6}{digits:>5}{text[11:]}"
    end = next((line for line, text in enumerate(lines, 1) if re.match(r"END(?:\s|$)", text)), len(lines))
    if late := sum(line > end for line in records):
        notes.append(f"The file goes on after END on row {end}; atoms left out: {late}.")
    # Old files number their lines where the element and the charge are now.
    is_old = any(re.fullmatch(r"[ \d]{2}\d\d", lines[line - 1][76:80]) for line in records)
    return gemmi.read_pdb_string("\n".join(renumbered) + "\n", max_line_length=72 if is_old else 0)


def _atoms(gemmi: Any, model: Any, records: list[int]) -> pd.DataFrame:
    """In the file's order, indexed by line; or by number, in an mmCIF file whose lines do not tell."""
    rows = []
    for chain in model:
        for residue in chain:
            known = gemmi.find_tabulated_residue(residue.name)
            is_usual = known and (known.is_amino_acid() or known.is_nucleic_acid())
            in_polymer = bool(is_usual or _AMINO_ACIDS.fullmatch(residue.name))
            shared = (residue.name, str(residue.seqid), chain.name, in_polymer, len(residue) == 1, False)
            for atom in residue:
                element = atom.element.name if atom.element.atomic_number else ""
                rows.append((element, *atom.pos.tolist(), atom.name, *shared, atom.altloc.strip("\0"), atom.serial))
    atoms = pd.DataFrame(sorted(rows, key=lambda row: row[-1]), columns=[*_COLUMNS, *_SIGNS, "site", "serial"])
    has_lines = atoms["serial"].between(1, len(records)).all()
    return atoms.set_axis(np.array(records)[atoms["serial"] - 1] if has_lines else range(1, len(atoms) + 1))


def _correct_by_lines(atoms: pd.DataFrame, texts: pd.Series) -> None:
    """In a PDB file gemmi guesses a missing element from the name alone, and cuts a residue to three letters."""
    symbols = texts.str[76:78].str.strip()
    atoms.loc[~(symbols.str.isalpha() & symbols.map(is_element)), "element"] = ""
    if not any(map(_IN_LONG_CHAIN.match, texts)):
        atoms["residue"] = texts.str[17:21].str.strip()
        atoms["chain"] = texts.str[21:22].str.strip()
    # The PDB begins a short name one place further left for an element of two letters. Some programs begin all there.
    is_left = texts.str.match(".{12}[A-Za-z].. ")
    is_one_letter = ~texts.str[13].str.isalpha() | (atoms["in_polymer"] & (texts.str[12:14] != "SE"))
    atoms["is_set_left"] = is_left & (not (is_left & is_one_letter).any())


def _kept(atoms: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Each atom at the first of its alternative sites, in the first of its alternative residues; and no waters."""
    # gemmi's own removal also takes atoms that only share a name, as those of a ligand often do.
    several = atoms[atoms["site"] != ""]
    place = ["chain", "residue_number"]
    is_later = several["residue"] != several.groupby(place)["residue"].transform("first")
    is_later |= several["site"] != several.groupby([*place, "residue", "atom"])["site"].transform("first")
    if is_later.any():
        notes.append(f"Of alternative sites the first was kept; atoms left out: {is_later.sum()}.")
    atoms = atoms.drop(several.index[is_later])
    organic = atoms.loc[atoms["element"] == "C", "residue"]  # as SOL and SPC are in the PDB itself
    is_water = atoms["residue"].str.fullmatch(f"(?:{_WATERS})") & ~atoms["residue"].isin(organic)
    if is_water.any() and not is_water.all():
        notes.append(f"The waters were removed; atoms left out: {is_water.sum()}.")
    return atoms if is_water.all() else atoms[~is_water]
