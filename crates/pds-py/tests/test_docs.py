"""Every example in the docstrings and in the manual runs."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import pds_sampling
import pytest

PACKAGE = Path(__file__).parents[1]
ROOT = PACKAGE.parents[1]
PAGES = [PACKAGE / "README.md", ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def test_docstrings() -> None:
    names = [f"pds_sampling.{each.name}" for each in pkgutil.iter_modules(pds_sampling.__path__)]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["pds_sampling", *names]]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 20


@pytest.mark.parametrize("page", [page for page in PAGES if "```python" in page.read_text("utf-8")])
def test_page(page: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    names: dict[str, object] = {}
    for block in re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        exec(compile(block, str(page), "exec"), names)
