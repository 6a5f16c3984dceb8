"""Put text and pictures before the reader, in a notebook or in a plain script."""

import base64
from collections.abc import Mapping
from typing import Any

from IPython import get_ipython
from IPython.display import display

DPI = 130
_PAGE_PIXELS_PER_INCH = 100


def in_notebook() -> bool:
    """Whether output can be more than text, which in a script or a terminal it cannot."""
    shell = get_ipython()
    return shell is not None and "text/html" in shell.display_formatter.active_types


def publish(forms: Mapping[str, str], metadata: Mapping[str, Any] | None = None) -> None:
    """Show one output, given in several forms by media type. A script prints the plain text."""
    if in_notebook():
        display(dict(forms), raw=True, metadata=dict(metadata or {}))
    else:
        print(forms["text/plain"])


def publish_picture(png: bytes, width_inches: float, description: str) -> None:
    """Show an image, with a `description` for those who cannot see it."""
    forms = {"image/png": base64.b64encode(png).decode(), "text/plain": "<figure>"}
    attributes = {"width": round(_PAGE_PIXELS_PER_INCH * width_inches), "alt": description}
    publish(forms, {"image/png": attributes})
