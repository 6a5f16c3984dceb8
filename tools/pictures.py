"""Compare images by what they show, so that another machine's rounding does not matter."""

import io
from pathlib import Path
from typing import Any

import numpy as np
import typst
from PIL import Image, ImageFilter

_PIXELS_PER_INCH = 150
# An image's width, divided by the radius of its blur.
_WIDTH_PER_BLUR_RADIUS = 500
# After the blur, a difference of this much in red, green or blue (0 to 255) is a real one.
_VISIBLE_DIFFERENCE = 60


def as_png(path: Path) -> bytes:
    """Return the bytes of a PNG file as they are, or an SVG or PDF file drawn as a PNG on white."""
    if path.suffix == ".png":
        return path.read_bytes()
    # Typst does the drawing, of a document whose page is just large enough for the image.
    page_setup = "#set page(width: auto, height: auto, margin: 0pt, fill: white)"
    document = f'{page_setup}\n#image("/{path.name}")'
    # Typst's annotations wrongly demand that the document and its root have the same type.
    root: Any = path.parent
    return typst.compile(
        document.encode(), format="png", root=root, ppi=_PIXELS_PER_INCH, ignore_system_fonts=True
    )


def look_alike(first_png: bytes, second_png: bytes) -> bool:
    """Return whether two images have one size and, once blurred, no pixel that visibly differs.

    Blurring forgives a shift of under a pixel, but not another word or curve.
    """
    first = _blurred_pixels(first_png)
    second = _blurred_pixels(second_png)
    if first.shape != second.shape:
        return False
    largest_difference = np.abs(first - second).max()
    return bool(largest_difference < _VISIBLE_DIFFERENCE)


def _blurred_pixels(png: bytes) -> np.ndarray:
    """Return an array of (row, column, colour), signed so that two can be subtracted."""
    image = Image.open(io.BytesIO(png)).convert("RGB")
    blur = ImageFilter.GaussianBlur(radius=image.width / _WIDTH_PER_BLUR_RADIUS)
    return np.asarray(image.filter(blur), dtype=np.int16)
