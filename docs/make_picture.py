"""Make the README's picture: the demo's building beside its drifts.

fsopensees demo --out fsopensees-demo
python docs/make_picture.py fsopensees-demo
"""

import io
import sys
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import fsopensees

GAP = 40


def picture(figure: Figure) -> Image.Image:
    data = io.BytesIO()
    figure.savefig(data, format="png", dpi=170, bbox_inches="tight")
    return Image.open(data)


def main(folder: str) -> None:
    result = fsopensees.load(folder)
    building, drifts = picture(result.plot("building")), result.plot("drifts")
    drifts.set_size_inches(5.2, building.height / 170 - 0.1)
    right = picture(drifts)
    both = Image.new("RGB", (building.width + GAP + right.width, max(building.height, right.height)), "white")
    both.paste(building, (0, 0))
    both.paste(right, (building.width + GAP, 0))
    both.quantize(128).save(Path(__file__).parent / "images" / "design.png", optimize=True)


if __name__ == "__main__":
    main(sys.argv[1])
