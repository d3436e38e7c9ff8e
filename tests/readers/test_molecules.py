import gzip

import pytest

ATOMS = [("N", 0.5, 1.0, 2.0), ("Cl", 3.0, -4.25, 5.0)]
POINTS = [list(atom[1:]) for atom in ATOMS]


def xyz(comment="", row="{0} {1} {2} {3}"):
    return f"2\n{comment}\n" + "".join(row.format(*atom) + "\n" for atom in ATOMS)


@pytest.mark.parametrize("name", ["a.xyz", "a.txt"])
@pytest.mark.parametrize(
    ("comment", "row"),
    [
        ("Properties=pos:R:3:species:S:1", "{1} {2} {3} {0}"),
        (
            'Lattice="9 0 0 0 9 0 0 0 9" properties = "id:I:1:species:S:1:force:R:3:pos:R:3" e=1',
            "7 {0} 9 8 7 {1} {2} {3}",
        ),
        ("Properties=species:S:1:pos:R:3:Z:I:1:fixed:L:1", "{0} {1} {2} {3} 7 T"),
        ("", "{0} {1}*^0 {2} {3}"),
    ],
)
def test_extended_xyz(load, name, comment, row):
    table = load(xyz(comment, row), "--weight-column", "atomic_number", name=name)
    assert table.points.tolist() == POINTS
    assert table.labels == ["N", "Cl"]
    assert table.weights == [7, 17]


def test_properties_name_the_columns(load):
    content = xyz("Properties=species:S:1:pos:R:3:Z:I:1:v:R:2", "{0} {1} {2} {3} 6 0.25 0.75")
    assert load(content, "--weight-column", "Z").weights == [6, 6]
    assert load(content, "--coordinates", "X,Y,Z", "--label-column", "element").points.tolist() == POINTS
    assert load(content, "--coordinates", "v_2,column 6").points.tolist() == [[0.75, 0.25]] * 2
    assert load(xyz("Properties=id:I:1:pos:R:3", "4 {1} {2} {3}")).labels is None


@pytest.mark.parametrize("trailer", ["12.5 80.25 310.0 990.5\nNCl NCl\n", "VEC1 9 0 0\n", "\n42\nconverged\n"])
def test_text_may_follow_the_atoms(load, trailer):
    table = load(xyz() + trailer)
    assert table.points.tolist() == POINTS and "after the last atom" in table.notes[0]


def test_a_second_frame_after_text(refuse):
    assert "row 6: a second frame" in refuse(xyz() + "converged\n" + xyz())


def record(serial, name, residue, number, x, element, site=" "):
    start = f"HETATM{serial:5} {name:4}{site}{residue:>3} A{number:4}    "
    return f"{start}{x:8.3f}{-100.5:8.3f}{2:8.3f}  1.00 10.00{element:>12}\n"


MODEL = "".join(
    [
        record(1, " CA", "SER", 1, 1, "C"),
        record(2, " OG", "SER", 1, 2, "O", "A"),
        record(3, " OG", "SER", 1, 3, "O", "B"),
        record(4, " O", "HOH", 2, 4, "O"),
        record(5, "CA", "CA", 3, 5, "CA"),
        record(6, " N", "UNL", 4, 6, "N"),
        record(7, " N", "UNL", 4, 7, ""),
    ]
)
PDB = f"MODEL        1\n{MODEL}ENDMDL\nMODEL        2\n{MODEL.replace('-100.5', '-200.5')}ENDMDL\nEND\n"


@pytest.fixture
def gemmi():
    return pytest.importorskip("gemmi")


@pytest.mark.parametrize("form", ["pdb", "cif", "gzip"])
def test_structures(load, gemmi, form):
    cif = gemmi.read_pdb_string(PDB).make_mmcif_document().as_string()
    content = {"pdb": PDB, "cif": cif, "gzip": gzip.compress(cif.encode())}[form]
    table = load(content)
    assert table.points.tolist() == [[x, -100.5, 2] for x in (1, 2, 5, 6, 7)]
    assert table.labels == ["C", "O", "Ca", "N", "N"]
    assert all(word in " ".join(table.notes) for word in ("2 models", "alternative", "waters"))
    assert load(content, "--weight-column", "atomic_number").weights == [6, 8, 20, 7, 7]
    assert load(content, "--label-column", "residue").labels == ["SER", "SER", "CA", "UNL", "UNL"]
    if form == "pdb":
        assert table.lines == [2, 3, 6, 7, 8]


def test_an_old_pdb_file_with_numbered_lines(load, gemmi):
    assert load(record(1, " CA", "GLY", 1, 1, "")[:72] + "1ABC 123\n").labels == ["C"]


def test_mmcif_with_few_columns(load, gemmi):
    tags = ["id", "type_symbol", "label_atom_id", "label_comp_id", "label_seq_id", "Cartn_x", "Cartn_y", "Cartn_z"]
    content = "data_a\nloop_\n" + "".join(f"_atom_site.{tag}\n" for tag in tags)
    table = load(content + "".join(f"{i} {e} {e}1 UNL 1 {x} {y} {z}\n" for i, (e, x, y, z) in enumerate(ATOMS, 1)))
    assert table.points.tolist() == POINTS
    assert table.labels == ["N", "Cl"]


def test_water_alone_is_kept(load, gemmi):
    assert load(record(1, " O", "HOH", 1, 1, "O") + record(2, " O", "HOH", 2, 4, "O")).labels == ["O", "O"]


def test_atom_records_can_still_be_read_as_a_table(load):
    content = (record(1, " C", "UNL", 1, 1, "C") + record(2, " O", "UNL", 1, 4, "O")).replace("-100.5", "  10.5")
    table = load(content, "--coordinates", "7,8", "--label-column", "12")
    assert table.points.tolist() == [[1, 10.5], [4, 10.5]]
    assert table.labels == ["C", "O"]


def test_bad_structures(refuse, gemmi):
    assert refuse(PDB.replace("   2.000-", "   ?.???-")).startswith("row 3")
    assert refuse(PDB.replace("HOH", "HÖH")).startswith("row 5")
    assert "mmCIF" in refuse("data_a\nloop_\n_atom_site.id\n_atom_site.Cartn_x\n1\n")
    assert "Cartesian" in refuse("data_salt\nloop_\n_atom_site_label\n_atom_site_fract_x\nNa1 0.5\n")


def without_elements(*atoms):
    """Each atom is a name in its four places, a residue and the residue's number."""
    return "".join(record(i, *atom, x=i, element="")[:66] + "\n" for i, atom in enumerate(atoms, 1))


PROTEIN = [("N", "N"), ("CA", "C"), ("CD", "C"), ("NE", "N"), ("HG", "H"), ("HE21", "H"), ("1HB", "H"), ("OXT", "O")]
OTHERS = [
    ("NA", "NA", "Na"),
    ("CL", "CL", "Cl"),
    ("CA", "CA", "Ca"),
    ("Na+", "Na+", "Na"),
    ("SOD", "SOD", "Na"),
    ("CLA", "CLA", "Cl"),
    ("ZN", "ZN2", "Zn"),
    ("K", "ION", "K"),
    ("SE", "MSE", "Se"),
    ("CA", "XYZ", "C"),
]
HAEM = [("FE", "Fe"), ("NA", "N"), ("CAA", "C"), ("CL1", "Cl"), ("Br", "Br"), ("HO2", "H"), ("TI", "Ti")]


@pytest.mark.parametrize("indent", ["", " "])
def test_elements_come_from_the_name_and_the_residue(load, gemmi, indent):
    atoms = [(name, "ARG", 1, element) for name, element in PROTEIN]
    atoms += [(name, "HEM", 2, element) for name, element in HAEM]
    atoms += [(name, residue, number, element) for number, (name, residue, element) in enumerate(OTHERS, 3)]
    placed = [(name if len(name) == 4 else indent + name, residue, number) for name, residue, number, _ in atoms]
    table = load(without_elements(*placed))
    assert table.labels == [atom[3] for atom in atoms]
    assert f"{len(atoms)} of {len(atoms)} atoms were inferred" in table.notes[0]


def test_the_place_of_a_name_counts_where_the_file_keeps_the_convention(load, gemmi):
    content = without_elements(
        (" C1", "B12", 1), ("CO", "B12", 1), (" CO", "B12", 1), ("HG", "MMC", 2), (" C", "MMC", 2)
    )
    assert load(content).labels == ["C", "Co", "C", "Hg", "C"]


def test_a_stated_element_is_believed_and_an_unknown_one_is_not_made_up(load, refuse, gemmi):
    table = load(record(1, " CA", "GLY", 1, 1, "CA"))
    assert table.labels == ["Ca"]
    assert table.notes == ()
    assert "label is empty" in refuse(record(1, " UNK", "UNX", 1, 1, "X"))


@pytest.mark.parametrize("serials", [(9, 2, 5, 1), (0, 0, 0, 0)])
def test_atoms_keep_the_order_of_the_file(load, gemmi, serials):
    atoms = list(zip(serials, "CNOS", (1, 2, 1, 2), (1, 2, 3, 4), strict=True))
    pdb = "".join(record(serial, f" {element}", "LIG", number, x, element) for serial, element, number, x in atoms)
    tags = ["id", "type_symbol", "label_atom_id", "label_comp_id", "auth_seq_id", "Cartn_x", "Cartn_y", "Cartn_z"]
    cif = "data_a\nloop_\n" + "".join(f"_atom_site.{tag}\n" for tag in tags)
    cif += "".join(f"{serial} {element} {element} LIG {number} {x} 0 0\n" for serial, element, number, x in atoms)
    for content in (pdb, cif):
        table = load(content)
        assert table.points[:, 0].tolist() == [1, 2, 3, 4]
        assert table.labels == list("CNOS")
    assert load(pdb).lines == [1, 2, 3, 4]
    assert "Of several blocks with atoms, only 'a'" in load(cif + cif.replace("data_a", "data_b")).notes[0]


def test_the_order_holds_beyond_five_digits(load, gemmi):
    count = 100_040
    table = load("".join(record(1, " C", "LIG", i % 2, i % 1000, "C") for i in range(count)))
    assert table.points[:, 0].tolist() == [i % 1000 for i in range(count)]


@pytest.mark.parametrize("water", ["SOL ", "WAT ", "TIP3", "SPCE", "T4P "])
def test_the_waters_of_simulations(load, gemmi, water):
    solvent = without_elements((" OW", "WWW", 2), (" HW1", "WWW", 2), (" MW", "WWW", 2)).replace("WWW ", water)
    table = load(record(1, " C", "LIG", 1, 1, "C") + solvent)
    assert table.labels == ["C"]
    assert table.notes == ("The waters were removed; atoms left out: 3.",)


def test_a_sugar_named_sol_is_no_water(load, gemmi):
    atoms = [(" N", "GLY", 1), (" C1", "SOL", 2), (" O1", "SOL", 2)]
    assert load(without_elements(*atoms)).labels == ["N", "C", "O"]


def test_what_a_structure_loses_is_noted(load, gemmi):
    atom = record(1, " C", "LIG", 1, 1, "C")
    table = load(f"{atom}END\n{atom}{atom}END\n")
    assert len(table.points) == 1
    assert table.notes == ("The file goes on after END on row 2; atoms left out: 2.",)
    cell = "CRYST1{0:9.3f}{0:9.3f}{0:9.3f}  90.00  90.00  90.00 P 1           1\n"
    assert "lattice" in load(cell.format(40) + atom).notes[0]
    assert load(cell.format(40) + atom).box is None
    assert load(cell.format(1) + atom).notes == load(atom).notes


def in_residues(*names):
    """Each name fills characters 18 to 22, with the chain."""
    return "".join(record(i, " C", "UNL", i, i, "C").replace("UNL A", name) for i, name in enumerate(names, 1))


@pytest.mark.parametrize(
    ("names", "residues", "chains"),
    [
        (["POPCA", "POPEA", "ALA B", "LYSHB"], ["POPC", "POPE", "ALA", "LYSH"], ["A", "A", "B", "B"]),
        (["ALAAA", "LYSAA", "HEMAB", "GLY C"], ["ALA", "LYS", "HEM", "GLY"], ["AA", "AA", "AB", "C"]),
        ([" DAAA", " DTAB"], ["DA", "DT"], ["AA", "AB"]),
    ],
)
def test_residues_of_four_letters_and_chains_of_two(load, gemmi, names, residues, chains):
    table = load(in_residues(*names), "--label-column=residue", "--strata-column=chain")
    assert table.labels == residues
    assert table.strata == chains


def test_each_atom_has_the_first_of_its_own_sites(load, gemmi):
    atoms = [(" C1", "A"), (" C1", "B"), (" O1", "B"), (" O1", "C"), (" N1", "B")]
    content = "".join(record(i, name, "LIG", 1, i, name[1], site) for i, (name, site) in enumerate(atoms, 1))
    assert load(content).lines == [1, 3, 5]


def test_of_two_residues_in_one_place_the_first_is_kept(load, gemmi):
    atoms = [(" CB", "SER", "A"), (" OG", "SER", "A"), (" CB", "THR", "B"), (" CG2", "THR", "B")]
    content = "".join(record(i, name, own, 1, i, name[1], site) for i, (name, own, site) in enumerate(atoms, 1))
    assert load(content).lines == [1, 2]


def test_a_label_for_each_residue(load, gemmi):
    content = in_residues("ALA A", "GLY B", " NA  ")
    assert load(content, "--label-column=chain", "--label-column=residue_number").labels == ["A/1", "B/2", "/3"]
    assert load(content, "--label-column=residue").labels == ["ALA", "GLY", "NA"]


@pytest.mark.parametrize("name", ["a.xyz", "a.txt"])
@pytest.mark.parametrize(
    ("comment", "labels"),
    [("", ["N", "Cl"]), ("Properties=Z:I:1:pos:R:3", ["N", "Cl"]), ("Properties=type:I:1:pos:R:3", ["7", "17"])],
)
def test_atomic_numbers_become_symbols(load, name, comment, labels):
    content = xyz(comment).replace("\nN ", "\n7 ").replace("\nCl ", "\n17 ")
    assert load(content, name=name).labels == labels
    assert load(content, "--weight-column=atomic_number", name=name).weights == [7, 17]


BOX = [[9, 0, 0], [1.5, 8, 0], [0, -2, 7]]
LATTICE = 'Lattice="9 0 0 1.5 8 0 0 -2 7"'


@pytest.mark.parametrize(
    ("settings", "box"),
    [
        (LATTICE, BOX),
        (LATTICE + ' pbc="T T T"', BOX),
        ("'lattice' = '9 0 0 1.5 8 0 0 -2 7.0e0'", BOX),
        ('"Lattice"=[[9, 0, 0], [1.5, 8, 0], [0, -2, 7]] pbc=[True, True, True]', BOX),
        ("Lattice={9 0 0 1.5 8 0 0 -2 7}", BOX),
        (f'note="was \\"big\\" with Lattice=1, pbc=F" {LATTICE}', BOX),
        (LATTICE + ' pbc="F F F"', None),
        (LATTICE + ' pbc="T T F"', None),
        ('note="Lattice=5 Properties=species:S:1:pos:R:3"', None),
        ("", None),
    ],
)
@pytest.mark.parametrize("properties", ["Properties={}", '"Properties"="{}"'])
def test_the_settings_of_extended_xyz(load, settings, box, properties):
    table = load(xyz(f"{properties.format('pos:R:3:species:S:1')} {settings}", "{1} {2} {3} {0}"))
    assert table.points.tolist() == POINTS
    assert table.labels == ["N", "Cl"]
    assert (None if table.box is None else table.box.tolist()) == box


def test_a_faulty_lattice_is_refused(refuse):
    assert refuse(xyz('Lattice="9 0 0 0 9"')).startswith("row 2: the Lattice")


def test_a_count_without_atoms_is_refused(refuse):
    assert "the atom count is 2, but 0 rows" in refuse("2\nProperties=species:S:1:pos:R:3 a b c\n")
