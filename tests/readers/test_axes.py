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
        ("pos_y,pos_x,id", [1, 0]),
        ("pos_y,pos_x,area", [1, 0]),
        ("spot_x,spot_y,x,y", [2, 3]),
        ("pos_x,pos_y,488,NA", [0, 1]),
        ("Max,May", [0, 1]),
        ("PC1,PC2,PC3,PC4,id", [0, 1, 2, 3]),
        ("dim 0,dim 1,dim 2", [0, 1, 2]),
        ("f01,f02,f03", [0, 1, 2]),
        ("row,col", [1, 0]),
        ("Column,Row", [0, 1]),
        ("vx,vy", [0, 1]),
        ("nucleus_x,nucleus_y,area,dapi", [0, 1]),
        ("px,py,vx,vy", [0, 1]),
        ("barcode_id,global_x,global_y,global_z,x,y,fov", [1, 2, 3]),
        ("x,y,x_global_px,y_global_px", [2, 3]),
        ("x,y,global_min_x,global_min_y", [0, 1]),
        ("label,area,centroid-0,centroid-1,bbox-0,bbox-1", [3, 2]),
        ("area,centroid.0,centroid.1,centroid.2", [3, 2, 1]),
        ("centroid_weighted-0,centroid_weighted-1,centroid-0,centroid-1", [3, 2]),
        ("centroid-0,centroid-1", [1, 0]),
        ("imagerow,imagecol", [1, 0]),
        ("z_um,y_um,x_um", [2, 1, 0]),
        ("index,axis-0,axis-1", [2, 1]),
        ("axis-0,axis-1,axis-2,size", [2, 1, 0]),
        ("Axis.1,Axis.2,Axis.3", [0, 1, 2]),
        ("u,v,__null_dask_index__", [0, 1]),
        ("centroid-0,centroid-1,x_um,y_um", [2, 3]),
        ("area_x,centroid-0,centroid-1,area_y", [2, 1]),
        ("nCount.x,imagerow,imagecol,nCount.y", [2, 1]),
        ("in_tissue,array_row,array_col,pxl_row_in_fullres,pxl_col_in_fullres", [4, 3]),
        ("tissue,row,col,imagerow,imagecol,UMAP_x,UMAP_y", [4, 3]),
        ("CD45,X.X,Y.Y,Z.Z,488", [1, 2, 3]),
        ("Xtile,Ytile,X:X,Y:Y,X_withinTile:X_withinTile,Y_withinTile:Y_withinTile", [2, 3]),
    ],
)
def test_coordinates_by_name(load, header, chosen, delimiter):
    table = load(export(header, delimiter))
    assert table.coordinates == tuple(header.split(",")[j] for j in chosen)
    assert table.points.tolist() == [[j + start for j in chosen] for start in (0.5, 100.5)]


def test_a_box_alone_gives_its_centre(load):
    table = load("Object Id,XMin,XMax,YMin,YMax,Area\n0,10,14,20,23,9\n1,-2,2,5,7,8\n")
    assert table.points.tolist() == [[12, 21.5], [0, 6]]
    assert table.coordinates == ("XMin/XMax", "YMin/YMax")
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
    assert table.points.tolist() == [[1.5, 2.5], [3.5, -4.5]]
    assert table.weights == [7, 9]


def test_a_tab_and_then_a_space(load):
    assert load("x\ty kind\n1\t2 oak\n3\t4 elm\n", "--label-column", "kind").points.tolist() == [[1, 2], [3, 4]]


def test_spaces_inside_cells_between_tabs(load):
    table = load("x\ty\tspan\n1\t2\t0.5 1.5\n3\t4\t2.5 3.5\n", "--label-column", "span")
    assert table.labels == ["0.5 1.5", "2.5 3.5"]


def test_a_huge_coordinate_is_placed(refuse):
    assert refuse("x,y\n1,2\n3,-1e150\n") == "row 3, column 'y': the number is too large"


@pytest.mark.parametrize(
    "header",
    [
        *(
            "east,north,girth",
            "lon,lat,vx,vy",
            "wind_x,wind_y,Longitude,Latitude",
            "a,b,force_x,force_y",
            "Max,May,June",
        ),
        *("width,x_offset,height", "area,perimeter,dapi,cd3,w", "PC1,PC2,PC3,age", "CD3,CD4,CD5", "row,col,value", "t"),
        *("axis-0,axis-1,axis-2,axis-3", "centroid-0,centroid-1,centroid-2,centroid-3", "Area (µm),a b,c"),
    ],
)
def test_unmarked_columns_are_refused_with_an_option_to_copy(load, refuse, header):
    content = export(header)
    chosen = load(content, *refuse(content).rpartition("as in ")[2].split())
    assert chosen.coordinates == tuple(header.split(",")[:2])
    assert len(load(content.partition("\n")[2]).coordinates) == len(header.split(","))


def test_visium_without_its_header(load):
    table = load("ACGTTGCAACGTTGCA-1,1,0,0,310,455\nTTGCAACGTTGCAACG-1,0,1,1,430,524\n")
    assert table.points.tolist() == [[455, 310], [524, 430]]
    assert table.id_name == "barcode"
    assert table.ids[1] == "TTGCAACGTTGCAACG-1"


def test_focal_planes_are_pointed_out(load):
    assert "focal planes" in load("X.X,Y.Y,Z.Z\n10,20,3\n30,40,7\n").notes[0]
    assert load("X.X,Y.Y,Z.Z\n10,20,3.5\n30,40,7\n").notes == ()


@pytest.mark.parametrize(
    "units", ["µm,µm,,", "[mm],[mm],mm²,", "(px),(px),-,-", "um,um,um2,name", "-,-,-,", "x [um],y [um],a,"]
)
def test_a_row_of_units_is_named(refuse, units):
    message = refuse(f"x,y,area,kind\n{units}\n1.5,2,30,oak\n3,4,50,elm\n", "--label-column", "kind")
    assert message.startswith("row 2") and "row of units" in message


def test_a_row_of_units_goes_with_the_missing_labels(load):
    content = "x,y,area,kind\nµm,µm,,\n1.5,2,30,oak\n3,4,50,elm\n"
    assert load(content, "--label-column", "kind", "--missing-labels", "drop").lines == [3, 4]


def test_a_row_of_totals_is_not_taken_for_an_empty_label(load, refuse):
    content = "tree,x,y,kind\na,1.5,2,oak\nb,3,4,elm\nTotal,4.5,6,\n"
    assert refuse(content, "--label-column", "kind").startswith("row 4, column 'tree': 'Total' marks a row of totals")
    assert load(content, "--label-column", "kind", "--missing-labels", "drop").lines == [2, 3]


def test_numbers_beside_geometry_as_text(load, refuse):
    assert "geometry in column 'shape'" in refuse("shape,radius\nPOINT (1 2),3.5\nPOINT (4 5),6.5\n")
    rows = "POINT (1 2),3.5,7\nPOINT (4 5),6.5,9\n"
    assert "geometry in column 'shape'" in refuse("shape,radius,area\n" + rows)
    assert load("shape,x,y\n" + rows).points.tolist() == [[3.5, 7], [6.5, 9]]
