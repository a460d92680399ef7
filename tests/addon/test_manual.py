"""The manual's examples run, its links lead somewhere, and the demo works."""

import doctest
import re
import subprocess
import sys

import bpy
import pytest

from tools.run import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if "```py" in p.read_text(encoding="utf-8")], ids=lambda p: p.name
)
def test_the_examples(page):
    text = re.sub("^```.*", "", page.read_text(encoding="utf-8"), flags=re.MULTILINE)
    examples = doctest.DocTestParser().get_doctest(text, {"bpy": bpy}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert attempted > 0
    assert failed == 0


def test_every_link_exists_and_every_picture_is_shown():
    links = {
        (page.parent / target).resolve()
        for page in PAGES
        for target in re.findall(r"\]\(([^)#:]+)[#)]", page.read_text(encoding="utf-8"))
    }
    assert [link for link in links if not link.exists()] == []
    assert set((ROOT / "docs" / "images").iterdir()) <= links


def test_the_demo(tmp_path):
    subprocess.run([sys.executable, "-m", "examples.demo", tmp_path], cwd=ROOT, check=True)
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "demo.blend"))
    assert {49, 97**2} <= {len(mesh.vertices) for mesh in bpy.data.meshes}
    pixels = bpy.data.images.load(str(tmp_path / "demo.png")).pixels[:]
    assert sum(blue > red + 0.3 for red, blue in zip(pixels[::4], pixels[2::4], strict=True)) > 9000
