"""Runs the Python of the manual and of the README."""
import doctest
import re
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]


@pytest.mark.filterwarnings("ignore:rewards are ignored")
@pytest.mark.parametrize("page", [page for page in sorted(ROOT.glob("docs/*.md"))
                                  if "```pycon" in page.read_text("utf-8")], ids=str)
def test_the_manual_shows_what_its_code_gives(monkeypatch, tmp_path, page):
    monkeypatch.chdir(shutil.copytree(ROOT / "docs/examples", tmp_path, dirs_exist_ok=True))
    failed, tried = doctest.testfile(
        str(page), module_relative=False, encoding="utf-8",
        optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert tried > 0 and failed == 0


def test_the_readme_prints_what_its_comments_say(monkeypatch, capsys):
    monkeypatch.chdir(ROOT / "docs/examples")
    (code,) = re.findall(r"^```python\n(.*?)^```", (ROOT / "README.md").read_text("utf-8"),
                         re.M | re.S)
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.*)", code) != []
