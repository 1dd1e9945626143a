"""Compile the hot loops: every module whose first line is a `# cython:` comment.

They are ordinary Python too, so a missing or failing C compiler only makes qctl slower.
QCTL_ONLY=backend/games/solver.py restricts a build to one module.
"""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

LAYERS = ("frontend", "compiler", "backend")


def sources() -> dict[str, Path]:
    """Every module by its installed name. The links in qctl/ are for editors, and are skipped."""
    found = {}
    for top in ("qctl", *LAYERS):
        for folder, folders, files in os.walk(top):
            folders[:] = [name for name in folders if folder != "qctl" or name not in LAYERS]
            for path in (Path(folder, name) for name in files if name.endswith(".py")):
                parts = path.with_suffix("").parts
                found[".".join(parts if top == "qctl" else ("qctl", *parts))] = path
    return dict(sorted(found.items()))


def extensions() -> list[Extension]:
    only = os.environ.get("QCTL_ONLY")
    flags = [] if sys.platform == "win32" else ["-O2", "-g0"]
    modules = [
        Extension(name, [path.as_posix()], extra_compile_args=flags)
        for name, path in sources().items()
        if path.read_bytes().startswith(b"# cython:") and (not only or Path(only) == path)
    ]
    modules = cythonize(modules, build_dir="build/cython", language_level=3, quiet=True)
    for module in modules:
        module.optional = True
    return modules


setup(
    packages=[name.removesuffix(".__init__") for name in sources() if name.endswith(".__init__")],
    package_dir={"qctl": "qctl", **{f"qctl.{layer}": layer for layer in LAYERS}},
    ext_modules=extensions(),
    options={"build_ext": {"parallel": os.cpu_count() or 1}},
)
