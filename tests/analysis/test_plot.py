"""What is drawn is checked in Matplotlib's own objects, against the result."""

import itertools
import tracemalloc
from xml.etree import ElementTree

import numpy as np
import pytest

import qsweep
import support
from qsweep.cli import main

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def texts(figure):
    return [text.get_text() for text in figure.findobj(lambda artist: hasattr(artist, "get_text"))]


def marked(panel, marker):
    return [line.get_xydata().tolist() for line in panel.lines if line.get_marker() == marker]


def test_a_heat_map_shows_its_slice_and_the_optimum(speeds):
    at = {"load": 0.7, "energy_weight": 10}
    figure = qsweep.plot(speeds, "cost", x="s2", y="s1", at=at)
    panel, here = figure.axes[0], qsweep.open(speeds).sel(at)
    np.testing.assert_array_equal(panel.collections[0].get_array().ravel(),
                                  here.cost.transpose("s1", "s2").values.ravel())
    assert marked(panel, "*") == [[[here.best_s2, here.best_s1]]]
    assert panel.get_xlabel().startswith("s2") and panel.get_ylabel().startswith("s1")
    assert "load = 0.7,  energy_weight = 10" in texts(figure)
    assert panel.texts, "contours are labelled"


def test_the_unstable_region_is_shaded(speeds):
    figure = qsweep.plot(speeds, "cost", x="load", y="energy_weight")
    (region,) = figure.axes[0].patches
    assert region.get_path().contains_point((1.1, 10))
    assert not region.get_path().contains_point((0.999, 10))
    assert "unstable" in texts(figure) and figure.axes[0].get_yscale() == "log"


def test_the_optimum_is_marked_only_in_its_own_slice(speeds):
    at = {"load": 0.5, "energy_weight": 10}
    here = qsweep.open(speeds).sel(at)
    held = qsweep.plot(speeds, "cost", x="s1", at=at).axes[0]
    np.testing.assert_array_equal(held.lines[0].get_ydata(), here.cost.sel(s2=here.best_s2))
    assert marked(held, "*") == [[[here.best_s1, here.best_cost]]]
    assert not marked(qsweep.plot(speeds, "cost", x="s1", at={**at, "s2": 0.1}).axes[0], "*")


def test_values_that_soar_do_not_flatten_the_rest(speeds):
    panel = qsweep.plot(speeds, "response_time", x="load").axes[0]
    values = panel.lines[0].get_ydata()
    assert np.nanmax(values) > 100 * values[0] and panel.get_yscale() == "log"
    panel = qsweep.plot(speeds, "response_time", x="load", scale="linear", limits=(0, 5)).axes[0]
    assert panel.get_yscale() == "linear" and panel.get_ylim()[1] < 6


def test_a_map_of_policies_colours_each_choice(states, labels):
    figure = qsweep.plot(states, "best_state", x="arrival_rate", y="sla")
    cells = figure.axes[0].collections[0].get_array().filled(-1).ravel()
    want = qsweep.open(states).best_state.transpose("sla", ...)
    np.testing.assert_array_equal(cells, want.values.ravel())
    keys = [label.get_text().replace(r"\$", "$") for label in figure.axes[1].get_yticklabels()]
    assert keys == labels and {"unstable", "infeasible"} < set(texts(figure))


def test_the_weighted_optima_lie_on_the_frontier(speeds):
    panel = qsweep.plot(speeds, at={"load": 0.5}).axes[0]
    front = qsweep.frontier(speeds, load=0.5)[["response_time", "power"]].values.tolist()
    assert panel.lines[0].get_xydata().tolist() == front
    (optima,) = marked(panel, "o")
    assert len(optima) > 3 and all(optimum in front for optimum in optima)


def test_an_unsorted_axis_with_infinity_is_put_in_order(plain):
    at = {"arrival_rate": 0.5, "retrials": "linear"}
    panel = qsweep.plot(plain, "mean_orbit", x="setup_rate", at=at).axes[0]
    assert [label.get_text() for label in panel.get_xticklabels()] == ["0.5", "2", "inf"]
    want = qsweep.open(plain).mean_orbit.sel(at).sortby("setup_rate")
    np.testing.assert_array_equal(panel.lines[0].get_ydata(), want)


def test_formats_and_labels_as_text(states, labels, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["plot", str(states)]) == 0
    assert (tmp_path / "result.png").read_bytes().startswith(b"\x89PNG")
    for name in ["a.pdf", "a.svg"]:
        assert main(["plot", str(states), "--x", "k", "power", "--by", "state", "-o", name]) == 0
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert set(labels) < set(ElementTree.parse("a.svg").getroot().itertext())


def test_any_axes_can_be_drawn(states, plain):
    for path, names in [(states, ["power", "status", "best_state", "best_k"]), (plain, ["cost"])]:
        result = qsweep.open(path)
        for name in names:
            for x, other in itertools.combinations(result[name].dims, 2):
                curves = qsweep.plot(result, name, x=x, by=other).axes[0]
                assert np.isfinite(curves.lines[0].get_ydata()).any()
                cells = qsweep.plot(result, name, x=other, y=x).axes[0].collections[0].get_array()
                assert cells.size == result.sizes[x] * result.sizes[other]


@pytest.mark.parametrize("extra, words", [
    ({"parameters": {"arrival_rate": 0.5}}, "cost"),
    ({"parameters": {"arrival_rate": [2, 3]}}, "no values here: unstable"),
    ({"parameters": {"arrival_rate": 0.5, "k": [1, 2]}, "policy": ["k"], "store": []}, "best_k"),
    ({"parameters": {"arrival_rate": 2, "k": [1, 2]}, "policy": ["k"],
      "frontier": ["response_time", "power"]}, "no values here: unstable"),
    ({"parameters": {"arrival_rate": 0.5, "k": [1, 2, 3], "timeout_rate": [0.1, 1, 10]},
      "policy": ["k", "timeout_rate"], "frontier": ["response_time", "power", "cycle_rate"]},
     "cycle_rate"),
])
def test_odd_results_have_a_picture_and_a_report(tmp_path, extra, words):
    parameters = {"mu": 1, "setup_rate": 1, **extra["parameters"]}
    path = support.run(tmp_path, {"model": "onoff", **extra, "parameters": parameters})
    assert any(words in text for text in texts(qsweep.plot(path, output=tmp_path / "a.png")))
    qsweep.report(path, tmp_path / "a.html")
    assert "What was swept" in (tmp_path / "a.html").read_text()


def test_only_the_slice_is_read(large):
    qsweep.plot(large, x="arrival_rate")  # imports and caches are not the point
    tracemalloc.start()
    figure = qsweep.plot(large, "cost", x="energy_weight", y="arrival_rate")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < large.stat().st_size / 20
    assert any("500 of the 4000 values of energy_weight" in text for text in texts(figure))


@pytest.mark.parametrize("words, message", [
    (["power", "--x", "energy_weight"], "power cannot vary with energy_weight"),
    (["cost", "--x", "s1", "--y", "s1"], "only one of x, y and by"),
    (["cost", "--x", "s3"], "there is no axis 's3'"),
    (["cost", "--x", "s1", "--by", "s2", "--at", "load=0.3,0.5"], "load is not drawn"),
    (["frontier", "cost"], "plot it alone"),
    (["frontier", "--by", "energy_weight"], "cannot vary with energy_weight"),
    (["--scale", "log", "--limits", "0", "1"], "above 0 on a log scale"),
    (["-o", "picture.doc"], "must end in .png")])
def test_bad_requests_are_explained(speeds, capsys, words, message):
    assert main(["plot", str(speeds), *words]) == 2
    assert message in capsys.readouterr().err
