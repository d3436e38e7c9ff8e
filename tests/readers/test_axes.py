import pytest


def export(header, delimiter=","):
    """Two rows, in which column j holds j + 0.5 and j + 100.5."""
    names = header.split(",")
    rows = [names, *([str(j + start) for j in range(len(names))] for start in (0.5, 100.5))]
    return "".join(delimiter.join(row) + "\n" for row in rows)


@pytest.mark.parametrize("delimiter", ",\t")
@pytest.mark.parametrize(
    ("header", "chosen"),
    [
        ("Object ID,Centroid X µm,Centroid Y µm,Nucleus: Max caliper", [1, 2]),
        ("Centroid X px,Centroid Y px,Area px^2", [0, 1]),
        ("Centroid X px,Centroid Y px,Centroid X µm,Centroid Y μm", [2, 3]),
        ("cell_id,x_centroid,y_centroid,transcript_counts", [1, 2]),
        ("x_location,y_location,z_location,qv", [0, 1, 2]),
        ("fov,CenterX_local_px,CenterY_local_px,CenterX_global_px,CenterY_global_px,Max.DAPI", [3, 4]),
        ("EntityID,volume,center_x,center_y,min_x,min_y,max_x,max_y", [2, 3]),
        ("Cell ID,Cell X Position,Cell Y Position,Nucleus Axis Ratio", [1, 2]),
        (
            "AreaShape_BoundingBoxMaximum_X,AreaShape_BoundingBoxMaximum_Y,AreaShape_Center_X,AreaShape_Center_Y,"
            "Location_CenterMassIntensity_X_DNA,Location_CenterMassIntensity_Y_DNA,"
            "Location_Center_X,Location_Center_Y,Location_Center_Z",
            [6, 7, 8],
        ),
        ("XMin,XMax,YMin,YMax,posx,POSY", [4, 5]),
        ("X (mm),Y (mm),mass", [0, 1]),
        ("pos_y,pos_x,id", [0, 1]),
        ("pos_y,pos_x,area", [1, 0]),
        ("spot_x,spot_y,x,y", [2, 3]),
        ("pos_x,pos_y,488,NA", [0, 1]),
        ("Max,May,June", [0, 1, 2]),
        ("width,x_offset,height", [0, 1, 2]),
    ],
)
def test_coordinates_by_name(load, header, chosen, delimiter):
    table = load(export(header, delimiter))
    assert table.coordinates == tuple(header.split(",")[j] for j in chosen)
    assert table.points.tolist() == [[j + start for j in chosen] for start in (0.5, 100.5)]


def test_a_box_alone_gives_its_centre(load):
    table = load("Object Id,XMin,XMax,YMin,YMax,Area\n0,10,14,20,23,9\n1,-2,2,5,7,8\n")
    assert (table.points.tolist(), table.coordinates) == ([[12, 21.5], [0, 6]], ("XMin/XMax", "YMin/YMax"))
    assert "centre" in table.notes[0]


def test_rivals_are_listed_and_can_be_settled(load, refuse):
    content = export("head_x,head_y,tail_x,tail_y,min_x,min_y")
    assert "'head_x,head_y' or 'tail_x,tail_y': choose with --coordinates" in refuse(content)
    assert load(content, "--coordinates", "tail_x,tail_y").points.tolist() == [[2.5, 3.5], [102.5, 103.5]]
    assert "--coordinates" in refuse(export("Cells_AreaShape_Center_X,Cells_AreaShape_Center_Y,Nuc_X,Nuc_Y"))
    assert "both named" in refuse(export("pos_x,pos_y,pos_x,pos_y"))


def test_a_pair_of_text_is_no_rival(load):
    assert load("name_x,name_y,u,v\noak,elm,1.5,2\nash,fir,3,4\n").coordinates == ("u", "v")


@pytest.mark.parametrize("top", ["# pos_x,pos_y,area\n", "Nuclei,Nuclei,Nuclei\npos_x,pos_y,area\n"])
def test_a_pair_marks_the_header(load, top):
    assert load(top + "1.5,2,3\n4,5,6\n").points.tolist() == [[1.5, 2], [4, 5]]


def test_coordinates_far_to_the_right(load):
    header, row = "".join(f"gene {j}," for j in range(400)), "not detected," * 400
    assert load(f"{header}x,y\n{row}1.5,2\n{row}3,4\n").points.tolist() == [[1.5, 2], [3, 4]]


@pytest.mark.parametrize("header", ["", "x y w\n", "x y\tw\n"])
def test_spaces_and_tabs_together(load, header):
    table = load(header + " 1.5  2.5\t7\n 3.5 -4.5\t9\n", "--weight-column", "3")
    assert (table.points.tolist(), table.weights) == ([[1.5, 2.5], [3.5, -4.5]], [7, 9])


def test_a_tab_and_then_a_space(load):
    assert load("x\ty kind\n1\t2 oak\n3\t4 elm\n", "--label-column", "kind").points.tolist() == [[1, 2], [3, 4]]


def test_spaces_inside_cells_between_tabs(load):
    table = load("x\ty\tspan\n1\t2\t0.5 1.5\n3\t4\t2.5 3.5\n", "--label-column", "span")
    assert table.labels == ["0.5 1.5", "2.5 3.5"]


def test_a_huge_coordinate_is_placed(refuse):
    assert refuse("x,y\n1,2\n3,-1e150\n") == "row 3, column 'y': the coordinate is too large"
