"""PRISM and JANI programs, and what a change does to a property, in Python and in the program."""
import csv
import gzip
import json
import os
import signal
import subprocess
import sys
import time
from fractions import Fraction
from html.parser import HTMLParser
from pathlib import Path

import pytest
import stormpy

import epsim

EXAMPLES = Path(__file__).parents[3] / "docs/examples"
OLD, NEW = EXAMPLES / "transfer.pm", EXAMPLES / "transfer-new.pm"
FAILS = 'P=? [F "failed"]'
ENDLESS = "dtmc\nmodule m\n x : [0..1000000000];\n [] x<1000000000 -> (x'=x+1);\nendmodule\n"


def run(*arguments, **environment):
    return subprocess.run([os.environ["EPSIM"], *map(str, arguments)], capture_output=True,
                          text=True, check=False,
                          env=os.environ | {"EPSIM_PYTHON": sys.executable} | environment)


@pytest.fixture(scope="module")
def old():
    return epsim.read(OLD, constants={"MAX": 2})


def test_labels_rewards_actions_and_valuations_come_along(old):
    assert {"failed", "done"} <= set(old.label_names) and old.reward_names == ["messages"]
    assert old.action_names == ["end", "send", "store", "timeout"]
    assert old.valuation(0) == {"chunk": 0, "tries": 0, "phase": 0}
    assert sorted(old.choices(0)[0].distribution.values()) == [Fraction(1, 10), Fraction(9, 10)]


@pytest.mark.parametrize("encode", [
    lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    lambda text: text.encode("utf-16"),
    lambda text: ("// \xe9\n" + text).encode("latin-1")])
def test_a_program_as_editors_save_it_is_the_same(old, tmp_path, encode):
    (tmp_path / "a b;$(c).txt.gz").write_bytes(gzip.compress(encode(OLD.read_text())))
    saved = epsim.read(tmp_path / "a b;$(c).txt.gz", constants="MAX=2")
    assert epsim.distance(old, saved, rewards="messages") == 0


def test_jani_and_defined_labels(old, tmp_path):
    program = stormpy.parse_prism_program(OLD)
    stormpy.io.export_jani_to_file(tmp_path / "m.jani", program.to_jani([])[0], [])
    for path in (OLD, tmp_path / "m.jani"):
        model = epsim.read(path, constants={"MAX": 2}, define={"late": "tries=MAX & chunk>0"})
        assert set(model.label_names) == {*old.label_names, "late"}
        assert (model.state_count, model.variable_names) == (old.state_count, old.variable_names)
        for state in range(model.state_count):
            values = model.valuation(state)
            assert ("late" in model.labels(state)) == (values["tries"] == 2 and values["chunk"] > 0)


@pytest.mark.parametrize("right, wrong, line, cause", [
    ("[0..8];", "[0..8]", 8, "expecting"),
    ("(phase'=2) +", "(phaze'=2) +", 11, "phaze"),
    ("tries<MAX", "tries<=MAX", None, "out-of-bounds"),
    ("mdp", "pomdp", None, "POMDP")])
def test_storms_errors_arrive_with_their_line(tmp_path, right, wrong, line, cause):
    (tmp_path / "m.pm").write_text(OLD.read_text().replace(right, wrong))
    with pytest.raises(epsim.BadInput, match=cause) as caught:
        epsim.read(tmp_path / "m.pm", constants={"MAX": 2})
    assert (caught.value.file, caught.value.line) == (str(tmp_path / "m.pm"), line)


def test_a_given_epsilon_is_a_gate_beside_within():
    gate = ["diff", OLD, NEW, "--const", "MAX=2", "--property", FAILS, "--within", "0.01"]
    assert (run(*gate).returncode, run(*gate, "--epsilon", "0").returncode) == (0, 1)


def test_constants_must_fit_the_program():
    for options, cause in ((["--const", "MAX=2,MAX=3"], "given two values"),
                           (["--const", "MAX=1/0"], "divides by zero"),
                           (["--const", "MAX=2", "--define", "done=tries>1"], "already a label"),
                           ([], "these constants: MAX (--const"),
                           (["--const", "MAX=2,MIN=1"], "no constant 'MIN'"),
                           (["--const", "MAX=2", "--define", "a=zz>1"], "the label 'a'")):
        done = run("info", OLD, *options)
        assert done.returncode == 2 and cause in done.stderr
    assert "are for programs" in run("info", EXAMPLES / "link.pa", "--const", "N=1").stderr


def test_without_stormpy_the_message_gives_the_command(tmp_path):
    (tmp_path / "stormpy.py").write_text("raise ImportError\n")
    done = run("info", OLD, PYTHONPATH=str(tmp_path))
    assert done.returncode == 2 and f"{sys.executable} -m pip install 'stormpy" in done.stderr
    assert "EPSIM_PYTHON" in run("info", OLD, EPSIM_PYTHON=str(tmp_path / "none")).stderr


def test_limits_end_storm_and_leave_nothing_behind(tmp_path):
    (tmp_path / "m.pm").write_text(ENDLESS)
    with pytest.raises(epsim.TimedOut):
        epsim.read(tmp_path / "m.pm", timeout=0.5)
    with subprocess.Popen([os.environ["EPSIM"], "info", tmp_path / "m.pm"], env=os.environ | {
            "EPSIM_PYTHON": sys.executable, "TMPDIR": str(tmp_path)}) as process:
        while not list(tmp_path.glob("epsim-*/program")) and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 3 and not list(tmp_path.glob("epsim-*"))


def test_a_certificate_records_the_constants(tmp_path):
    proof = tmp_path / "proof.json"
    run("distance", OLD, NEW, "--const", "MAX=1", "--certificate", proof)
    done = run("verify", proof, OLD, NEW)
    assert done.returncode == 0 and "first constants MAX=1" in done.stdout


def test_a_changed_bound_is_blamed_on_its_command_in_both_orders(old):
    more = epsim.read(OLD, constants={"MAX": 3})
    for found in (epsim.diff(old, more, property=FAILS), epsim.diff(more, old, property=FAILS)):
        (group,) = found.groups
        assert (group.count, group.shared) == (8, {"tries": 2, "phase": 1})
        assert group.example.name == "timeout"
        change = found.values[1].lower - found.values[0].lower
        assert group.effect == pytest.approx(change) and found.remainder == 0
        assert list(found.to_pandas().columns[-2:]) == ["effect", "chunk"]


@pytest.mark.parametrize("text", [FAILS, 'P=? [!"failed" U<=20 "done"]', "R=? [Cdiscount=0.9]",
                                  'R{"messages"}=? [F "done" | "failed"]', 'R=? [F "done"]'])
def test_the_bounds_enclose_storms_value(old, text):
    program = stormpy.instantiate_constants(stormpy.parse_prism_program(OLD), "MAX=2")[0]
    theirs = stormpy.model_checking(stormpy.build_model(program), stormpy.parse_property(
        text.replace("=?", "max=?"), program)).get_value(0)
    value = epsim.minimize(old, property=text, within="1%").value
    assert (value.lower, value.upper) == pytest.approx((theirs, theirs), rel=1e-5)


def test_gates_and_tables(tmp_path):
    both = ["diff", OLD, NEW, "--const", "MAX=2", "--property", FAILS]
    done = run(*both, "--within", "0.006", "--json", "-o", tmp_path / "all.csv")
    answer = json.loads(done.stdout)
    assert done.returncode == 0 and answer["within"] and answer["group_count"] == 2
    assert answer["groups"][0]["shared"] == {"phase": "0"}
    rows = list(csv.DictReader((tmp_path / "all.csv").open()))
    assert sum(float(row["effect"]) for row in rows) == pytest.approx(answer["total_effect"])
    assert len(rows) == answer["count"] and "phase=0" in rows[0]["second_valuation"]
    assert run(*both, "--within", "50%").returncode == 1


def test_the_report_keeps_hostile_names_as_text(tmp_path):
    name = "</svg><script>alert(1)</script>%s<img src=x>"
    for file, mass in (("<b>.pa", "1/2"), ("b.pa", "1/3")):
        (tmp_path / file).write_text(f'init s\nlabel "{name}": "{name}"\n'
                                     f's "{name}" -> "{name}": {mass}, s: 1/2\n')
    run("diff", tmp_path / "<b>.pa", tmp_path / "b.pa", "--property", f'P=? [F "{name}"]',
        "-o", tmp_path / "r.HTML")
    tags, texts, parser = set(), [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.add(tag)
    parser.handle_data = texts.append
    parser.feed((tmp_path / "r.HTML").read_text())
    assert "svg" in tags and not tags & {"script", "img", "b"}
    assert sum(name in text for text in texts) >= 4
