"""What users install: the zip, a wheel, and a git URL."""

import ast
import doctest
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile

import pytest

from nucc_core import api_curves, api_grids, api_meshes, api_relax
from nucc_core.methods.axes import values
from tools import extension
from tools.run import ROOT
from tools.version import VERSION

SOURCE = {"__init__.py"} | {
    path.relative_to(ROOT).as_posix() for path in ROOT.glob("nucc_[ac]*/**/*.py")
}
USE = """import importlib.metadata, sys, numpy
import nucc
from nucc import *
print(
    importlib.metadata.version("nucc"),
    nucc.__version__,
    len(refine_curve([(0, 0), (1, 2), (3, 2)])),
    len(refine_grid(numpy.zeros((3, 3, 3)))),
    len(refine_mesh(numpy.eye(3), [(0, 1, 2)]).faces),
    "bpy" in sys.modules,
)"""


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def test_the_zip_holds_only_what_runs_and_the_licence(tmp_path):
    with zipfile.ZipFile(extension.build(tmp_path)) as archive:
        files = {name for name in archive.namelist() if not name.endswith("/")}
    assert files == SOURCE | {"blender_manifest.toml", "LICENSE"}


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_pip_gives_import_nucc_outside_the_checkout(route, tmp_path):
    copy, site, pip = tmp_path / "copy", tmp_path / "site", [sys.executable, "-m", "pip"]
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "build", "dist", "*.egg-info"))
    if route == "wheel":
        run(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, copy)
        (target,) = tmp_path.glob("*.whl")
    else:
        git = ["git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for command in (["init"], ["add", "."], ["commit", "-m", "All"]):
            run(*git, *command)
        target = f"git+{copy.as_uri()}"
    run(*pip, "install", "--no-deps", "--no-compile", "--target", site, target)
    installed = {
        path.relative_to(site / "nucc").as_posix() for path in (site / "nucc").rglob("*.py")
    }
    assert installed == SOURCE
    output = run(
        sys.executable, "-c", USE, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)}
    )
    assert output.split() == [VERSION, VERSION, "9", "9", "12", "False"]


@pytest.mark.parametrize("module", [api_curves, api_grids, api_meshes, api_relax, values])
def test_the_examples_in_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted > 0
    assert failed == 0


def test_the_manifest_declares_that_bake_folders_are_read():
    manifest = tomllib.loads((ROOT / "blender_manifest.toml").read_text(encoding="utf-8"))
    assert list(manifest["permissions"]) == ["files"]


def imports_of(path):
    """The project's modules that a file imports, each as a tuple of names from the root."""
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = package[: len(package) + 1 - node.level]
            yield (*base, *node.module.split(".")) if node.module else base


def test_the_layout_is_as_the_architecture_page_has_it():
    folders = {
        part: {path.parent.name for path in ROOT.glob(f"{part}/*/__init__.py")}
        for part in ("nucc_core", "nucc_addon")
    }
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `(\w+)/` ", page, re.M)) == set.union(*folders.values())
    assert len(folders["nucc_core"]) <= 6

    def used_by(pattern):
        return {module for path in ROOT.glob(pattern) for module in imports_of(path)}

    assert len({m for m in used_by("nucc_addon/**/*.py") if m[0] == "nucc_core"}) <= 10
    assert {m[:2] for m in used_by("nucc_addon/nodes/*.py")} == {("nucc_addon", "nodes")}
    assert {m[1] for m in used_by("nucc_core/topology/*.py")} <= {
        "topology",
        "arrays",
        "blocks",
        "errors",
    }
