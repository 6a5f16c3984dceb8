"""Compare images by what they show, so that another machine's rounding does not matter."""

import io
from pathlib import Path
from typing import Any

import numpy as np
import typst
from PIL import Image, ImageFilter


def as_png(path: Path) -> bytes:
    if path.suffix == ".png":
        return path.read_bytes()
    page = "#set page(width: auto, height: auto, margin: 0pt, fill: white)"
    source = f'{page}\n#image("/{path.name}")'.encode()
    options: dict[str, Any] = {"root": path.parent, "ppi": 150, "ignore_system_fonts": True}
    return typst.compile(source, format="png", **options)


def look_alike(first: bytes, second: bytes) -> bool:
    """Blurring forgives a shift of under a pixel, but not another word or curve."""
    images = [Image.open(io.BytesIO(png)).convert("RGB") for png in (first, second)]
    if images[0].size != images[1].size:
        return False
    blur = ImageFilter.GaussianBlur(images[0].width / 500)
    a, b = (np.asarray(image.filter(blur), np.int16) for image in images)
    return bool(np.abs(a - b).max() < 60)
