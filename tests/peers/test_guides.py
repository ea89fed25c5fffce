"""The guides' commands and code run, and print what the guides show."""

import re
from pathlib import Path

import nbclient
import nbformat
import pytest
from guides import BLOCK, ROOT, checkout, shown

GUIDES = ROOT / "docs/guides"


@pytest.fixture(autouse=True)
def reader(command, tmp_path, monkeypatch):
    for name, value in checkout(tmp_path, command).items():
        monkeypatch.setenv(name, value)
    monkeypatch.chdir(tmp_path)


def enter_guides(monkeypatch):
    Path("docs/guides").mkdir(parents=True)
    monkeypatch.chdir("docs/guides")


@pytest.mark.parametrize("guide", sorted(GUIDES.glob("*.md")), ids=lambda path: path.stem)
def test_a_guide_shows_its_real_output(guide, monkeypatch):
    page = guide.read_text()
    if "Run it in `docs/guides`" in page:
        enter_guides(monkeypatch)
    pairs = [(block[2], output) for block, output in shown(page)]
    assert pairs
    for text, output in pairs:
        assert text in output
    for picture in re.findall(r"!\[.*\]\((.*)\)", page):
        assert Path(picture).stat().st_size > 0 and (GUIDES / picture).exists()


def test_the_notebook_is_the_guide_and_shows_a_report(monkeypatch):
    enter_guides(monkeypatch)
    notebook = nbformat.read(GUIDES / "classifier.ipynb", as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    guide = [body.strip() for kind, body in BLOCK.findall((GUIDES / "classifier.md").read_text()) if kind == "python"]
    assert [cell.source for cell in cells if cell.source != "comparison"] == guide
    nbclient.NotebookClient(notebook, timeout=600).execute()
    (report,) = next(cell for cell in cells if cell.source == "comparison").outputs
    assert report.data["text/html"].startswith("<iframe")


def test_the_first_examples_of_the_python_manual():
    first, _ = (ROOT / "export/python/README.md").read_text().split("\n## Images")
    ((_, output),) = shown(first + "\n```text\n```")
    assert output.endswith("(20, 5)\n")
