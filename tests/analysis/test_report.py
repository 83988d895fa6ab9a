"""The report, in a headless browser."""

import os
import shutil

import numpy as np
import pytest

import qsweep
import support

webdriver = pytest.importorskip("selenium.webdriver")
wait = pytest.importorskip("selenium.webdriver.support.wait")
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update",
         "--host-resolver-rules=MAP * ~NOTFOUND", "--window-size=1200,3000"]


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not chromium or not driver:
        pytest.skip("chromium and chromedriver are not installed")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    options.set_capability("goog:loggingPrefs", {"browser": "WARNING"})
    for flag in [*FLAGS, f"--user-data-dir={tmp_path_factory.mktemp('browser')}",
                 *["--no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(flag)
    with webdriver.Chrome(service=webdriver.chrome.service.Service(driver), options=options) as it:
        yield it


class Page:
    def __init__(self, browser, result, folder):
        self.browser, self.path = browser, folder / "report.html"
        qsweep.report(result, self.path)
        browser.get(self.path.as_uri())

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def trace(self, explorer, index=0):
        return self.browser.execute_script(
            f"const {{x, y, z, text}} = arguments[0].data.at({index}); return {{x, y, z, text}}",
            self.find(f"#{explorer} .picture"))

    def choose(self, explorer, menu, index):
        self.find(f"#{explorer} select[name={menu}] option:nth-child({index + 1})").click()

    def slide(self, explorer, axis, key):
        self.find(f"#{explorer} input[name={axis}]").send_keys(key)


@pytest.fixture
def visit(browser, tmp_path):
    yield lambda result: Page(browser, result, tmp_path)
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []


def test_sliders_move_through_surfaces_and_frontiers(visit, speeds):
    page, result = visit(speeds), qsweep.open(speeds)
    for load in [0.7, 0.9]:
        here = result.sel(load=load, energy_weight=10)
        np.testing.assert_allclose(page.trace("surface")["z"], here.cost.transpose("s2", ...), 1e-7)
        star = page.trace("surface", -1)
        np.testing.assert_allclose(star["x"] + star["y"], [here.best_s1, here.best_s2], 1e-7)
        np.testing.assert_allclose(page.trace("frontier")["y"],
                                   qsweep.frontier(result, load=load).power, 1e-7)
        np.testing.assert_allclose(page.trace("frontier", -1)["y"], [here.best_power], 1e-7)
        for explorer in ["surface", "frontier"]:
            assert page.find(f"#{explorer} input[name=load]").accessible_name.startswith("load")
            page.slide(explorer, "load", webdriver.Keys.RIGHT)

    page.slide("frontier", "load", webdriver.Keys.END)
    assert page.find("#frontier .remark").text == "No best policy: unstable"
    page.slide("surface", "load", webdriver.Keys.END)
    assert page.trace("surface")["text"][0][0].endswith("cost = unstable")
    assert "thinned" not in page.find("body").text


def test_pointing_shows_the_value(visit, speeds):
    page = visit(speeds)
    webdriver.ActionChains(page.browser).move_to_element(page.find("#surface .nsewdrag")).perform()
    lines = wait.WebDriverWait(page.browser, 10).until(
        lambda it: it.find_elements("css selector", "#surface .hovertext tspan.line"))
    shown = {name: float(value) for name, value in (line.text.split(" = ") for line in lines)}
    want = qsweep.open(speeds).cost.sel(load=0.7, energy_weight=10, s1=shown["s1"], s2=shown["s2"])
    assert shown["cost"] == pytest.approx(float(want), 1e-5)


def test_labels_stay_text_and_menus_work(visit, states, labels):
    page = visit(states)
    assert all(label in page.find(".numbers").text for label in labels)
    ticks = page.browser.find_elements("css selector", "#best .colorbar text")
    assert set(labels) <= {tick.get_attribute("textContent") for tick in ticks}
    assert not page.browser.find_elements("css selector", "b")

    page.choose("surface", "state", 1)
    want = qsweep.open(states).power.sel(state=labels[1], arrival_rate=0.3)
    np.testing.assert_allclose(page.trace("surface")["y"], want, 1e-7)
    page.choose("surface", "Up", 2)
    assert np.shape(page.trace("surface")["z"]) == (3, 12)
    for index in range(len(page.find("#best select").text.splitlines())):
        page.choose("best", "Variable", index)
    assert page.trace("best")["text"][-1][-1].endswith("best_status = unstable")


def test_a_large_result_is_thinned_and_says_so(visit, large):
    page = visit(large)
    assert page.path.stat().st_size < 15e6
    assert "of the 4,000 values of energy_weight" in page.find(".thinned").text
    page.slide("surface", "energy_weight", webdriver.Keys.HOME)
    corner = qsweep.open(large).cost.isel(arrival_rate=0, setup_rate=0, energy_weight=0)
    assert page.trace("surface")["text"][0][0].endswith(f"cost = {float(corner):.6g}")


def test_long_labels_cannot_swell_the_page(tmp_path):
    rows = "".join(f"{'<' * 150}{i},{1 + i}\n" for i in range(1000))
    (tmp_path / "rows.csv").write_text("name,setup_rate\n" + rows)
    path = support.run(tmp_path, """
model: onoff
tables: {site: rows.csv}
parameters: {arrival_rate: {from: 0.1, to: 0.9, count: 100}, mu: 1, k: [1, 2, 3]}
policy: [k]
""")
    qsweep.report(path, tmp_path / "report.html")
    assert (tmp_path / "report.html").stat().st_size < 15e6
