"""Contracts on how the packages use each other, read from the source."""

import ast
import importlib
import pkgutil
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import oracle
from oracle.models._kernel import Kernel
from oracle.models._shape import Shape

PACKAGE = Path(oracle.__file__).parent
TREES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): ast.parse(path.read_bytes())
    for path in sorted(PACKAGE.rglob("*.py"))
}
MOST_TESTS_OF_A_KIND = 25


def package_of(name):
    return name.split(".")[1]


def imported(tree):
    """The dotted name of each module, or name in a module, that is imported from the project."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "a relative import would escape these contracts"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = []
        yield from (name for name in names if name.startswith("oracle."))


def private_imports(module, tree):
    return [
        name
        for name in imported(tree)
        if package_of(name) != package_of(module)
        and any(part.startswith("_") for part in name.split(".")[2:])
    ]


def test_no_package_imports_what_is_private_to_another():
    # The root's own two files only put the packages together.
    modules = set(TREES) - {"oracle.__init__", "oracle.__main__"}
    assert {m: found for m in modules if (found := private_imports(m, TREES[m]))} == {}


@pytest.mark.parametrize(
    "line",
    [
        "from oracle.models._model import Model",
        "from oracle.models import _model",
        "def late():\n    import oracle.models._families.power",
    ],
)
def test_the_contract_sees_each_form_of_import(line):
    assert private_imports("oracle.blocks._means", ast.parse(line))
    assert not private_imports("oracle.models._line", ast.parse(line))


def test_what_a_package_exports_is_used():
    used = {name for tree in TREES.values() for name in imported(tree)}
    exported = {
        f"{module}.{alias.name}"
        for module, tree in TREES.items()
        if module.rpartition(".")[2].startswith("internal")
        for node in tree.body
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
        if not alias.name.startswith("_")
    }
    assert exported
    assert exported - used <= {"oracle.testing.internal.chosen_rows"}  # The pytest plugin's.


@pytest.mark.parametrize("package", ["models", "supports", "blocks", "kriging"])
def test_no_modules_import_each_other_in_a_circle(package):
    own = {m for m in TREES if package_of(m) == package and not m.endswith("__init__")}

    def modules_of(names):
        return {x for name in names for x in (name, name.rpartition(".")[0])} & own

    order = TopologicalSorter({m: modules_of(imported(TREES[m])) for m in own}).static_order()
    assert set(order) == own


def kinds(base):
    return {name for kind in base.__subclasses__() for name in (kind.__name__, *kinds(kind))}


def test_few_places_ask_what_kind_of_model_or_support_they_have():
    for package in (oracle.models, oracle.supports):
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(found.name)
    names, places = kinds(Shape) | kinds(Kernel) | kinds(oracle.Support), []
    for module, tree in TREES.items():
        for node in ast.walk(tree) if package_of(module) not in ("models", "supports") else ():
            if isinstance(node, ast.MatchClass):
                asked = node.cls
            elif isinstance(node, ast.Call) and getattr(node.func, "id", "") == "isinstance":
                asked = node.args[1]
            else:
                continue
            if any(getattr(x, "id", getattr(x, "attr", "")) in names for x in ast.walk(asked)):
                places.append(f"{module}:{node.lineno}")
    assert 0 < len(places) <= MOST_TESTS_OF_A_KIND, places
