"""Make the manual's pictures from a saved result.

The README's shows the demo's building beside its drifts:

    fsopensees demo --out fsopensees-demo
    python docs/make_picture.py design fsopensees-demo

The tutorial's shows the top of its report, and needs Chromium on PATH. After the tutorial's `design`:

    python docs/make_picture.py report steel/result

And after its `sweep`:

    python docs/make_picture.py curve steel/curve

And after its design from a catalogue:

    python docs/make_picture.py catalogue steel/bought
"""

import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import fsopensees

GAP = 40


def picture(figure: Figure) -> Image.Image:
    data = io.BytesIO()
    figure.savefig(data, format="png", dpi=170, bbox_inches="tight")
    return Image.open(data)


def design(folder: Path) -> Image.Image:
    result = fsopensees.load(folder)
    building, drifts = picture(result.plot("building")), result.plot("drifts")
    drifts.set_size_inches(5.2, building.height / 170 - 0.1)
    right = picture(drifts)
    both = Image.new("RGB", (building.width + GAP + right.width, max(building.height, right.height)), "white")
    both.paste(building, (0, 0))
    both.paste(right, (building.width + GAP, 0))
    return both


def report(folder: Path) -> Image.Image:
    return screenshot(folder / "report.html", (900, 1145))  # the opening page


def curve(folder: Path) -> Image.Image:
    return screenshot(folder / "sweep.html", (900, 722))


def screenshot(page: Path, window: tuple[int, int]) -> Image.Image:
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0  # Chromium's sandbox does not start for root
    with tempfile.TemporaryDirectory() as scratch:
        shot = Path(scratch) / "shot.png"
        flags = ["--headless", "--disable-gpu", "--disable-background-networking", "--hide-scrollbars"]
        flags += ["--disable-component-update", "--no-first-run", *["--no-sandbox"] * as_root]
        flags += [f"--user-data-dir={scratch}", f"--screenshot={shot}", "--window-size={},{}".format(*window)]
        subprocess.run(["chromium", *flags, page.resolve().as_uri()], check=True)
        with Image.open(shot) as image:
            return image.convert("RGB")


if __name__ == "__main__":
    name, folder = sys.argv[1:]
    made = {"design": design, "report": report, "curve": curve, "catalogue": design}[name](Path(folder))
    made.quantize(128).save(Path(__file__).parent / "images" / f"{name}.png", optimize=True)
