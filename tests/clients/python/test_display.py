"""Text, HTML, heat maps and frames."""
import subprocess
import sys
from fractions import Fraction
from typing import Any
from xml.etree import ElementTree

import pandas
import pytest
from small_models import BENT, FAIR, TENTH

import epsim


def chain(length: int, end: str, name: str = "s") -> epsim.Model:
    builder = epsim.Builder()
    for state in range(length + 1):
        builder.add_state(f"{name}{state}", labels=[name] * (state == length))
    for state in range(length):
        builder.add_choice(state, epsim.Choice({state + 1: 1 if state < length - 1 else end}, name))
    builder.add_initial(0)
    return builder.build()


def answers(first: epsim.Model, second: epsim.Model) -> list[Any]:
    return [first, epsim.explain(first, second), epsim.diff(first, second),
            epsim.all_distances(first, second, greatest=0.5), epsim.all_related(first, second)]


def test_an_explanation_reads_as_on_the_command_line() -> None:
    assert str(epsim.explain(FAIR, BENT, states=(0, 0))).splitlines()[:5] == [
        "They part after 1 step:",
        "  start  wait  against  wait",
        "  -go->  toss  against  toss",
        "There the first gives 1/2 (0.5) to {tails} by its choice 'flip'.",
        "The second gives only 2/5 (0.4) to states within 1/10 of those: {tails}."]
    assert "the first has the label 'won', and the second has not" in str(
        epsim.explain(FAIR, states=(2, 3)))
    assert "  20 steps  s25  against  s25" in str(
        epsim.explain(chain(31, "1"), chain(31, "1/2"), states=(0, 0)))


def test_differences_read_as_on_the_command_line() -> None:
    assert str(epsim.diff(FAIR, BENT)).splitlines() == [
        "1 difference:",
        "  toss, choice 'flip': gap 1/10 (0.1), visits 1",
        "    0.5 to heads  against  0.6 to heads",
        "    0.5 to tails  against  0.4 to tails"]
    assert str(epsim.diff(FAIR, FAIR)) == "no differences: they are bisimilar"


def test_bounds_are_shown_rounded_outwards() -> None:
    bounds = epsim.Bounds(Fraction(2, 3), Fraction(4, 3))
    assert repr(bounds) == "Bounds(0.6666666666, 1.333333334)"


def test_names_stay_text() -> None:
    name = '<b>&"\x1b\udcff'
    for answer in answers(chain(2, "1", name), chain(2, "1/2", name)):
        page = ElementTree.fromstring(answer._repr_html_().encode())
        assert not page.findall(".//b") and '<b>&"\\x1b\\xff' in "".join(page.itertext())
        assert "\x1b" not in str(answer).encode().decode()


@pytest.mark.parametrize("length", [300, 2000])
def test_what_is_shown_is_bounded(length: int) -> None:
    first, second = (chain(length, end, "n" * 200) for end in ("1", "1/2"))
    for answer in answers(first, second) if length == 300 else [epsim.all_related(first, second)]:
        is_drawn = hasattr(answer, "to_svg") and length == 300
        assert len(answer._repr_html_()) < (250_000 if is_drawn else 10_000)


def squares(svg: str) -> list[str]:
    """By shade, from pale to dark, and then those that are left out."""
    return [path.attrib["d"] for path in ElementTree.fromstring(svg).findall(".//{*}path")]


def test_a_heat_map_of_namesakes_keeps_a_lone_peak() -> None:
    values = {f"{i}_{j}": Fraction(0) for i in range(240) for j in range(6) if i > 1 or j > 1}
    svg = epsim.NamedDistances(values | {"101_5": Fraction(1, 4)}).to_svg()
    light, dark, grey = squares(svg)
    assert (light.count("M"), dark, grey) == (358, "M2 50h1v1h-1z", "M0 0h1v1h-1z")
    assert {"0.25", "left out"} <= set(ElementTree.fromstring(svg).itertext())
    assert squares(epsim.NamedDistances({}).to_svg()) == []


def test_a_heat_map_of_all_pairs_keeps_the_close_ones() -> None:
    model = chain(239, "1")  # Each state is close only to itself.
    for table in epsim.all_distances(model), epsim.all_related(model):
        assert squares(table.to_svg())[0] == "".join(f"M{i} {i}h1v1h-1z" for i in range(120))


def test_distances_by_name() -> None:
    found = epsim.same_name_distances(FAIR, BENT)
    assert found.to_pandas().distance["toss"] == 0.1 and ">toss<" in found.to_svg()
    bounds = epsim.same_name_kantorovich(FAIR, BENT).to_pandas(exact=True)
    assert bounds.lower["toss"] <= TENTH <= bounds.upper["toss"]
    grid = epsim.NamedDistances({"0_0": 0 * TENTH, "0_1": TENTH}).to_svg()
    assert squares(grid) == ["M0 0h1v1h-1z", "M1 0h1v1h-1z"]


def test_frames() -> None:
    found = epsim.diff(FAIR, BENT)
    assert found.to_pandas()[["first", "name", "gap"]].values.tolist() == [["toss", "flip", 0.1]]
    assert found.to_pandas(exact=True).gap[0] == pandas.DataFrame(found).gap[0] == TENTH
    assert list(epsim.diff(FAIR, FAIR).to_pandas()) == list(found.to_pandas())
    assert epsim.all_distances(FAIR, BENT).to_pandas().loc["toss", "toss"] == 0.1
    assert epsim.all_related(FAIR, BENT).to_pandas().sum().tolist() == [0, 0, 1, 1]
    runs = epsim.compare(FAIR, BENT, algorithms="sweep", switches="quotient")
    assert runs.to_pandas()[["upper", "classes"]].values.tolist() == [[0.1, 6], [0.1, 8]]
    assert pandas.DataFrame(runs).upper.tolist() == [TENTH] * 2
    assert len(ElementTree.fromstring(runs._repr_html_()).findall(".//tr")) == 3


def test_pandas_is_needed_only_for_frames(monkeypatch: pytest.MonkeyPatch) -> None:
    subprocess.run([sys.executable, "-Bc", "import sys, epsim; assert 'pandas' not in sys.modules"],
                   check=True)
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        epsim.diff(FAIR, BENT).to_pandas()
