"""Every example in the docstrings and in the manual runs."""

import doctest
import importlib
import inspect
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


@pytest.mark.parametrize("name", [name for name in pds_sampling.__all__ if name[0] != "_"])
def test_help_shows_types_by_their_short_names(name: str) -> None:
    """Without postponed annotations, one alias such as ArrayLike would fill several lines."""
    member = getattr(pds_sampling, name)
    for function in [member, *vars(member).values()]:
        if inspect.isfunction(function):
            for parameter in inspect.signature(function).parameters.values():
                assert len(str(parameter)) < 80


def test_the_reference_names_all_that_is_exported() -> None:
    page = (ROOT / "docs/reference/python.md").read_text("utf-8")
    keywords = list(inspect.signature(pds_sampling.Sampler).parameters)[:-1]
    names = [*pds_sampling.__all__, *keywords]
    assert [name for name in names if not re.search(rf"`{name}\b", page)] == []


@pytest.mark.parametrize("page", [page for page in PAGES if "```python" in page.read_text("utf-8")])
def test_page(page: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    names: dict[str, object] = {}
    for block in re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        exec(compile(block, str(page), "exec"), names)
