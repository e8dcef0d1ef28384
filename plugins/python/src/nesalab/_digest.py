"""A hash of the author's code, by which the host knows whether stored results still hold."""

from __future__ import annotations

import contextlib
import hashlib
import inspect
import sys
import sysconfig
from pathlib import Path

_INSTALLED = {"site-packages", "dist-packages"}


def code_digest() -> str:
    """Covers the script and the author's modules imported so far, wherever their files are."""
    digests = []
    for name, path in _authors_modules().items():
        with contextlib.suppress(OSError):  # such as <stdin>, or a member of an archive
            digests.append(hashlib.sha256(ascii(name).encode() + path.read_bytes()).digest())
    return hashlib.sha256(b"".join(sorted(digests))).hexdigest()


def _authors_modules() -> dict[str, Path]:
    libraries = {Path(sysconfig.get_path("stdlib")), Path(sysconfig.get_path("platstdlib")),
                 Path(__file__).parent}
    files = {}
    for name, module in list(sys.modules.items()):
        file = inspect.getattr_static(module, "__file__", None)  # getattr wakes a lazy module
        if isinstance(file, str):
            path = Path(file)
            is_library = _INSTALLED.intersection(path.parts) or libraries.intersection(path.parents)
            if name == "__main__" or not is_library:
                files[name] = path
    return files
