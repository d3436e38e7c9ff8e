import gzip
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import csr_matrix

from gudhi_weighted.readers import limits

anndata = pytest.importorskip("anndata")
h5py = pytest.importorskip("h5py")
pandas = pytest.importorskip("pandas")

SPATIAL = np.array([[0.5, 1], [2, 3.25], [4, 7]])
FILE = Path("cells.h5ad")


def write(obsm=None, **columns):
    obs = pandas.DataFrame({"kind": pandas.Categorical(["B", "T", "B"]), **columns}, index=["c1", "c2", "c3"])
    obsm = {"X_umap": -SPATIAL, "spatial": SPATIAL} if obsm is None else obsm
    matrix = np.ones((3, 4000))
    anndata.AnnData(matrix, obs=obs, obsm=obsm, layers={"counts": matrix}).write_h5ad(FILE)
    return FILE


def test_the_points_are_spatial_and_the_rest_is_obs(load):
    file = write(
        x=[9, 8, 7], y=[6, 5, 4], leiden=pandas.Categorical([0, 10, 2]), slide=["a", "a", "b"], w=[2.0**60, 3, 1]
    )
    table = load(file, "--label-column=kind", "--sample-column=slide", "--strata-column=leiden")
    assert table.points.tolist() == SPATIAL.tolist()
    assert table.coordinates == ("spatial_1", "spatial_2")
    assert table.labels == ["B", "T", "B"]
    assert table.samples == ["a", "a", "b"]
    assert table.strata == ["0", "10", "2"]
    assert table.id_name == "obs_names"
    assert table.ids == ["c1", "c2", "c3"]
    assert load(file, "--weight-column=w", "--sample=a").weights == [2**60, 3]
    assert load(file, "--coordinates=x,y").points.tolist() == [[9, 6], [8, 5], [7, 4]]
    assert load(gzip.compress(file.read_bytes())).points.tolist() == SPATIAL.tolist()


def test_other_entries_of_obsm(load, refuse):
    frame = pandas.DataFrame(SPATIAL * 2, columns=["u", "v"], index=["c1", "c2", "c3"])
    file = write({"X_umap": -SPATIAL, "aligned": frame}, depth=[1, 2, 3], n_genes=[4, 5, 9])
    assert load(file, "--coordinates=X_umap").points.tolist() == (-SPATIAL).tolist()
    assert load(file, "--coordinates=aligned").points.tolist() == (SPATIAL * 2).tolist()
    assert load(file, "--coordinates=X_umap_2,depth").points.tolist() == [[-1, 1], [-3.25, 2], [-7, 3]]
    assert "obsm has 'X_umap', 'aligned': give --coordinates" in refuse(file)
    assert "obsm has 'X_umap', 'aligned'" in refuse(file, "--coordinates=X_pca")


def test_coordinates_in_obs(load):
    file = write({"X_umap": -SPATIAL}, area=[5, 6, 7], x_centroid=SPATIAL[:, 0], y_centroid=SPATIAL[:, 1])
    table = load(file)
    assert table.points.tolist() == SPATIAL.tolist() and "from obs, since obsm has only 'X_umap'" in table.notes[0]
    assert load(write({"X_spatial": SPATIAL}, UMAP_x=[1, 2, 3], UMAP_y=[4, 5, 9])).points.tolist() == SPATIAL.tolist()


def test_a_spatial_entry_with_further_columns_is_refused(load, refuse):
    assert "--coordinates spatial_1,spatial_2" in refuse(write({"spatial": np.hstack([SPATIAL, SPATIAL])}))
    assert load(FILE, "--coordinates=spatial").points.shape == (3, 4)
    frame = frame_of({"east": SPATIAL[:, 0], "north": SPATIAL[:, 1], "girth": [1, 5, 2]})
    assert "--coordinates spatial_east,spatial_north" in refuse(write({"spatial": frame}))
    assert load(FILE, "--coordinates=spatial_east,spatial_north").points.tolist() == SPATIAL.tolist()


def test_a_name_may_begin_with_that_of_a_sparse_entry(load, refuse):
    file = write({"X_cnv": csr_matrix(SPATIAL), "X_cnv_umap": SPATIAL}, X_cnv_score=[7, 8, 9])
    assert load(file, "--coordinates=X_cnv_umap").points.tolist() == SPATIAL.tolist()
    assert load(file, "--coordinates=X_cnv_umap_2,X_cnv_score").points.tolist() == [[1, 7], [3.25, 8], [7, 9]]
    assert "dense" in refuse(file, "--coordinates=X_cnv")


def test_missing_values(load, refuse):
    file = write(state=pandas.Categorical(["on", None, "off"]), w=pandas.array([2**62 + 1, None, 3], "Int64"))
    assert refuse(file, "--label-column=state").startswith("row 2, column 'state': the label is empty")
    assert load(file, "--label-column=state", "--missing-labels=keep").labels == ["on", None, "off"]
    assert load(file, "--label-column=w", "--missing-labels=drop").labels == [str(2**62 + 1), "3"]
    assert refuse(write({"spatial": SPATIAL * [[1], [1], [np.nan]]})).startswith("row 3, column 'spatial_1'")


def test_the_expression_matrix_is_not_loaded_and_does_not_count(load, monkeypatch):
    file = write()
    read = []
    original = anndata.io.read_elem
    monkeypatch.setattr(anndata.io, "read_elem", lambda element: read.append(element.name) or original(element))
    monkeypatch.setattr(limits, "MAX_BYTES", file.stat().st_size // 10)
    assert load(file).points.tolist() == SPATIAL.tolist()
    assert read == ["/obs/_index", "/obs/kind", "/obsm/spatial"]


def test_as_point_data_and_with_it(load):
    file = write()
    assert load("cell,x,y\nc2,1.5,2\nc3,3,4\n", f"--point-data={file}", "--label-column=kind").labels == ["T", "B"]
    Path("data.csv").write_text("barcode,niche\nc3,n\nc1,l\nc2,m\n")
    assert load(file, "--point-data=data.csv", "--label-column=niche").labels == ["l", "m", "n"]


def test_files_that_cannot_be_read(refuse):
    content = write().read_bytes()
    assert "cannot be read as an .h5ad file" in refuse(content[:3000])
    assert "HDF5" in refuse(content, "--distance-matrix")
    with h5py.File("other.h5", "w") as file:
        file["points"] = SPATIAL
    assert "is an HDF5 file" in refuse(Path("other.h5"))


def test_a_missing_anndata_names_the_extra(load, monkeypatch):
    file = write()
    monkeypatch.setitem(sys.modules, "anndata", None)
    with pytest.raises(ImportError, match="'anndata' extra: run `pip install anndata`"):
        load(file)


def frame_of(columns):
    return pandas.DataFrame(columns, index=["c1", "c2", "c3"])


@pytest.mark.parametrize("names", [("x", "y"), ("imagecol", "imagerow"), ("centroid-1", "centroid-0")])
def test_names_choose_the_coordinates_in_a_frame_of_obsm(load, names):
    x, y = names
    frame = frame_of({"area": [5.5, 6, 7], y: SPATIAL[:, 1], x: SPATIAL[:, 0], "note": list("abc")})
    table = load(write({"spatial": frame}))
    assert table.points.tolist() == SPATIAL.tolist()
    assert "'area', 'note' were left out" in table.notes[0]
    assert load(write({"aligned": frame}), "--coordinates=aligned").points.tolist() == SPATIAL.tolist()


def test_a_frame_of_obsm_in_another_order_is_refused(refuse):
    file = write({"spatial": frame_of({"x": SPATIAL[:, 0], "y": SPATIAL[:, 1]})})
    with h5py.File(file, "r+") as store:
        anndata.io.write_elem(store["obsm"], "spatial", anndata.io.read_elem(store["obsm/spatial"]).iloc[[0, 2, 1]])
    assert "obsm['spatial'] has 'c3' where obs has 'c2'" in refuse(file)


@pytest.mark.parametrize("stored", [np.array, pandas.Categorical])
def test_narrow_floats_keep_their_names(load, stored):
    file = write(depth=stored(np.array([-0.04, 0.16, -0.04], np.float32)))
    assert load(file, "--sample-column=depth", "--sample=-0.04").samples == ["-0.04", "-0.04"]


def test_a_column_in_an_unknown_encoding_matters_only_if_it_is_used(load, refuse):
    file = write(odd=[1, 2, 3], slide=["a", "a", "b"])
    with h5py.File(file, "r+") as store:
        store["obs/odd"].attrs["encoding-type"] = "of-the-future"
    table = load(file, "--label-column=kind", "--sample-column=slide")
    assert table.labels == ["B", "T", "B"]
    assert table.samples == ["a", "a", "b"]
    assert table.ids == ["c1", "c2", "c3"]
    assert "Column 'odd' cannot be read" in table.notes[0]
    assert "no column 'odd'" in refuse(file, "--label-column=odd")
