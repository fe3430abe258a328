"""Paths that libosmium can open.

On Windows, and under a locale such as CP1251, it misreads any name that is not ASCII.
"""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from georoute._files import scratch_folder
from georoute.errors import InputError


@contextmanager
def ascii_folder() -> Iterator[Path]:
    """A temporary folder. The user's own is passed over if its name is not ASCII."""
    shared = (os.environ.get(name) for name in ("PUBLIC", "PROGRAMDATA"))
    parents = (Path(each).resolve() for each in (tempfile.gettempdir(), *shared, "/tmp") if each)
    for parent in parents:
        if str(parent).isascii() and parent.is_dir() and os.access(parent, os.W_OK):
            with scratch_folder(parent) as folder:
                yield folder
            return
    raise InputError("No temporary folder has a name in Latin letters. Set TEMP to one that has.")


def ascii_name(path: Path, folder: Path) -> str:
    """The file's own name, or that of a link to it in `folder`, or at worst of a copy there."""
    if str(path.resolve()).isascii():
        return str(path.resolve())
    alias = folder / "source"
    alias.unlink(missing_ok=True)
    for link in (os.symlink, os.link):
        with suppress(OSError):
            link(path.resolve(), alias)
            return str(alias)
    return str(shutil.copyfile(path, alias))
