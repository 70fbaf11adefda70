"""The page in real Chromium, as it is laid out for the width of a screen and of a sheet of A4."""

import json
import os
import re
import shutil
import subprocess
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote

import pytest
from report.studies import NAMES, RECORDS

from fsopensees.report.comparison.page import comparison_page
from fsopensees.report.comparison.tables import Comparison
from fsopensees.study.units import Units

ALWAYS = {"building", "drifts", "records", "history", "spectra", "stories", "energy"}
USUAL = ALWAYS | {"elevations", "members", "scenarios", "hysteresis", "convergence"}
FIGURES = {
    "names": USUAL - {"members"},
    "infeasible": USUAL,
    "empty": ALWAYS,
    "options": USUAL | {"accelerations", "plans"},
    "review": (USUAL | {"plans", "levels", "target"}) - {"convergence"},
    "nonlinear": USUAL,
    "large": USUAL,
}
WIDTHS = {"screen": 1000, "print": 673}
FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--hide-scrollbars",
]  # fmt: skip
SPOILED = """<img src="logo.png"><p style="white-space: nowrap">%s</p><figure id="blank">
<svg viewBox="0 0 100 20"><text y="15">one</text><text y="15">two</text><text x="95" y="15">cut</text></svg>
</figure></body>""" % ("wide " * 300)


def browser():
    if named := os.environ.get("FSOPENSEES_BROWSER"):
        return named
    for name in ("chromium", "chromium-browser", "google-chrome", "chrome"):
        if found := shutil.which(name):
            return found
    return pytest.skip("needs Chromium on PATH, or its path in FSOPENSEES_BROWSER")


@pytest.fixture(scope="module")
def seen(findings, pages, tmp_path_factory):
    """One start of the browser measures every page, each in a frame."""
    program, folder = browser(), tmp_path_factory.mktemp("site")
    texts = {name: pages(name) for name in FIGURES} | {"spoiled": pages("empty").replace("</body>", SPOILED)}
    texts["comparison"] = comparison_page(
        Comparison({name: findings(name) for name in ("names", "options", "review")}, Units("kip", "in"))
    )
    frames = []
    for name, text in texts.items():
        for medium, width in WIDTHS.items():
            shown = text.replace("@media print", "@media all") if medium == "print" else text
            (folder / f"{name}-{medium}.html").write_text(shown, encoding="utf-8")
            frames.append(
                f'<iframe name="{name}-{medium}" src="{name}-{medium}.html" width="{width}"></iframe>'
            )
    script = Path(__file__).with_name("measure.js").read_text(encoding="utf-8")
    index = f"<!DOCTYPE html><pre></pre>{''.join(frames)}<script>{script}</script>"
    (folder / "index.html").write_text(index, encoding="utf-8")

    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    flags = [*FLAGS, *["--no-sandbox"] * as_root, f"--user-data-dir={folder / 'profile'}", "--dump-dom"]
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            command = [program, *flags, f"http://127.0.0.1:{server.server_port}/"]
            done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
        finally:
            server.shutdown()
    return json.loads(unquote(re.search("<pre>(.*?)</pre>", done.stdout)[1]))


@pytest.mark.parametrize("medium", WIDTHS)
@pytest.mark.parametrize("name", [*FIGURES, "comparison"])
def test_every_figure_is_drawn_and_nothing_is_fetched_cut_or_covered(seen, name, medium):
    found = seen[f"{name}-{medium}"]
    assert {drawn.partition("-")[0] for drawn in found["drawn"]} == FIGURES.get(name, {name})
    assert {key: found[key] for key in ("requests", "cut", "overlapping", "overflowing") if found[key]} == {}


@pytest.mark.parametrize("name", FIGURES)
def test_the_opening_page_and_each_figure_fit_on_a_sheet(seen, name):
    """A sheet of Letter, which is shorter than A4, has 245 mm within its margins."""
    assert 400 < seen[f"{name}-print"]["tallest"] < 245 / 25.4 * 96


def test_a_spoiled_page_fails_each_of_those_checks(seen):
    found = seen["spoiled-screen"]
    assert [address.rsplit("/", 1)[1] for address in found["requests"]] == ["logo.png"]
    assert "blank" not in found["drawn"]
    assert "blank: cut" in found["cut"]
    assert ["blank: two", "blank: one"] in found["overlapping"]
    assert any(text.startswith("wide") for text in found["overflowing"])


def test_the_reader_sees_names_as_they_were_typed(seen):
    text = seen["names-screen"]["text"]
    assert [name for name in NAMES + RECORDS if name not in text] == []
