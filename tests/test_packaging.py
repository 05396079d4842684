"""Building the installers is a release step. These keep their lists of libraries in step with the product."""

import ast
import tomllib
from importlib.metadata import requires
from pathlib import Path
from runpy import run_path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PACKAGING = ROOT / "packaging"


def pinned_versions(system):
    files = (PACKAGING / "libraries.txt", PACKAGING / system / "libraries.txt")
    pins = (line.split("==") for file in files for line in file.read_text().splitlines() if "==" in line)
    return {canonicalize_name(name): version for name, version in pins}


@pytest.mark.parametrize("system", ["windows", "linux"])
def test_an_installer_holds_every_dependency_in_an_allowed_version(system):
    pinned = pinned_versions(system)
    for needed in map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]):
        assert pinned[canonicalize_name(needed.name)] in needed.specifier
        indirect = (each for each in map(Requirement, requires(needed.name) or ()) if not each.marker)
        assert {canonicalize_name(each.name) for each in indirect} <= set(pinned)


def test_no_qt_module_that_the_product_imports_is_trimmed():
    sources = (ast.parse(path.read_bytes()) for path in (ROOT / "lsdesk").rglob("*.py"))
    imported = {node.module for source in sources for node in ast.walk(source) if isinstance(node, ast.ImportFrom)}
    used = {name.removeprefix("PySide6.Qt") for name in imported if name.startswith("PySide6.Qt")}
    assert {"Core"} < used <= set(run_path(str(PACKAGING / "bundle.py"))["_QT_MODULES"])
