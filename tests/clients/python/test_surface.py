"""The package is documented, and keeps up with its compiled module and the library's headers."""
import ast
import inspect
import re
from pathlib import Path

from small_models import FAIR

import epsim
from epsim import _core

ROOT = Path(__file__).parents[3]


def public(thing: object) -> set[str]:
    return {name for name in dir(thing) if not name.startswith("_")}


def members(header: str, struct: str) -> list[str]:
    body = (ROOT / "include/epsim" / header).read_text().split(f"struct {struct} {{")[1]
    return re.findall(r"^  [\w:]+ (\w+) = ", body.split("\n};")[0], re.MULTILINE)


def test_every_public_name_is_exported_and_has_a_docstring() -> None:
    assert public(epsim) == set(epsim.__all__)
    things = {name: getattr(epsim, name) for name in epsim.__all__ if name != "SWITCHES"}
    for name, kind in list(things.items()):
        for member in public(kind) if inspect.isclass(kind) else ():
            value = getattr(kind, member)
            if inspect.isroutine(value) or isinstance(value, property):
                things[f"{name}.{member}"] = value
    # A dataclass without one gets its signature.
    assert not [name for name, thing in things.items()
                if not thing.__doc__ or thing.__doc__.startswith(name + "(")]


def test_the_stub_matches_the_compiled_module() -> None:
    package = ROOT / "lib/clients/python/epsim"
    stub = {node.name: node for node in ast.parse((package / "_core.pyi").read_text()).body
            if isinstance(node, (ast.ClassDef, ast.FunctionDef))}
    assert set(stub) == public(_core)
    by_name = {"Solver": "_solver.py", "KantorovichSolver": "_kantorovich.py"}
    for name, node in stub.items():
        if isinstance(node, ast.ClassDef):
            declared = {each.name for each in node.body if isinstance(each, ast.FunctionDef)}
            if name in by_name:
                source = "".join((package / file).read_text()
                                 for file in (by_name[name], "_editing.py"))
                declared |= set(re.findall(r'_call\(\s*"(\w+)"', source))
            assert declared - {"__init__"} == public(getattr(_core, name))


def test_every_switch_and_counter_of_the_library_is_there() -> None:
    assert list(epsim.SWITCHES) == members("question.h", "Tuning")
    assert list(epsim.Solver(FAIR).statistics) == members("statistics.h", "Statistics")


def test_every_option_that_an_error_may_advise_has_its_spellings() -> None:
    body = (ROOT / "include/epsim/error.h").read_text().split("enum class Option {")[1]
    spelt = re.findall(r"{Option::(\w+)", (ROOT / "lib/clients/report/advice.h").read_text())
    assert spelt == re.findall(r"^  (k\w+),", body.split("};")[0], re.MULTILINE)
