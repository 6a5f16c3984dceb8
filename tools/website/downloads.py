"""The notebooks as files to save: each with and without its solutions, and one archive."""

import shutil
from pathlib import Path

from coopamc.cli import copies

_LESSONS = "downloads"
_STUDENT_COPIES = "downloads/student"
# Its URL, from the top of the site.
STUDENT_ARCHIVE = "downloads/coopamc_student_copies.zip"


def address(name: str, for_students: bool = False) -> str:
    """Return the URL, from the top of the site, of the notebook file `name`."""
    folder = _STUDENT_COPIES if for_students else _LESSONS
    return f"{folder}/{name}"


def write(site: Path) -> None:
    """Write the files that `coopamc notebooks` hands out, and the archive, into `site`."""
    copies.hand_out(site / _LESSONS, for_students=False)
    copies.hand_out(site / _STUDENT_COPIES, for_students=True)
    archive = site / STUDENT_ARCHIVE
    shutil.make_archive(str(archive.with_suffix("")), "zip", root_dir=site / _STUDENT_COPIES)
