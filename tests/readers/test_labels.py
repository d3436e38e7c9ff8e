import pytest

KIND = ("--label-column", "kind")


def labelled(*labels, name="kind"):
    return f"x,y,{name}\n" + "".join(f"{i}.5,{2 * i},{label}\n" for i, label in enumerate(labels))


@pytest.mark.parametrize(
    ("spellings", "label"),
    [
        (["cafe\u0301", "café"], "café"),
        (["T\xa0cell", "T cell", "T\u2009cell", "T  cell"], "T cell"),
        (["CD4", "ＣＤ４"], "CD4"),
        (["5 µm", "5 μm"], "5 µm"),
    ],
)
def test_spellings_are_one_label(load, spellings, label):
    table = load(labelled(*spellings, "other"), *KIND)
    assert table.labels == [label] * len(spellings) + ["other"]
    assert "merged" in table.notes[0]


def test_other_labels_stay_as_typed(load):
    labels = ["B\xa0cell", "m²", "m2", "+", "-", "Inf"]
    table = load(labelled(*labels), *KIND, "--missing-labels", "drop")
    assert table.labels == labels
    assert table.notes == ()


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        (["Oak", "oak", "elm"], ["case", "'Oak', 'oak'"]),
        (["elm", "elm.", "oak"], ["full stop", "'elm', 'elm.'"]),
    ],
)
def test_doubtful_labels_stay_with_a_note(load, labels, words):
    table = load(labelled(*labels), *KIND)
    assert table.labels == labels
    assert all(word in table.notes[0] for word in words)


def test_missing_labels(load, refuse):
    content = labelled("oak", "#N/A", "", "NA", "elm")
    assert refuse(content, *KIND).startswith("row 3, column 'kind': the label '#N/A' looks missing")
    assert refuse(content, *KIND, "--missing-labels=label").startswith("row 4, column 'kind': the label is empty")
    assert refuse(content, *KIND, "--missing-labels", "error").startswith("row 3, column 'kind'")
    kept = load(content, *KIND, "--missing-labels", "keep")
    assert kept.labels == ["oak", None, None, None, "elm"]
    assert len(kept.points) == 5
    dropped = load(content.replace("2.5,4,", "2.5,,"), *KIND, "--missing-labels", "drop")
    assert dropped.labels == ["oak", "elm"]
    assert dropped.points.tolist() == [[0.5, 0], [4.5, 8]]
    assert dropped.lines == [2, 6]
    assert "'#N/A', 'NA', ''" in dropped.notes[0]
    assert "no point is left" in refuse(labelled("NA", ""), *KIND, "--missing-labels", "drop")
    assert "--label-column" in refuse(content, "--missing-labels", "drop")


def test_sodium_is_never_missing(load):
    table = load(labelled("NA", "CL", name="element"), "--label-column", "element", "--missing-labels", "drop")
    assert table.labels == ["NA", "CL"]


def test_weights_of_zero_are_counted_and_kept(load):
    table = load(labelled(0, 1, 0), "--weight-column", "kind")
    assert table.weights == [0, 1, 0]
    assert len(table.points) == 3
    assert all(words in table.notes[0] for words in ("2 of 3", "weight 0", "--label-column"))


@pytest.mark.parametrize("gap", ["NA", "#N/A", "nan", "NULL", "None", "#REF!", "?", "-"])
def test_a_label_that_looks_missing_is_refused_unless_it_is_meant(load, refuse, gap):
    content = labelled("oak", gap, "elm")
    assert refuse(content, *KIND).startswith(f"row 3, column 'kind': the label {gap!r} looks missing")
    assert "--missing-labels label" in refuse(content, *KIND)
    assert load(content, *KIND, "--missing-labels=label").labels == ["oak", gap, "elm"]


@pytest.mark.parametrize("options", [["--label-column=kind", "--label-column=n"], ["--label-column=kind,n"]])
def test_a_label_from_several_columns(load, refuse, options):
    assert load(labelled("A,12", "B,12", "A,012", name="kind,n"), *options).labels == ["A/12", "B/12", "A/012"]
    content = labelled("A,12", "B,", name="kind,n")
    assert refuse(content, *options).startswith("row 3, column 'n': the label is empty")
    assert load(content, *options, "--missing-labels=keep").labels == ["A/12", None]
    assert "would get one label" in refuse(labelled("a/b,c", "a,b/c", name="kind,n"), *options)


def test_the_columns_of_a_label_are_no_coordinates(load):
    assert load("u,v,a,b\n0.5,1,2,3\n", "--label-column=a", "--label-column=b").coordinates == ("u", "v")
