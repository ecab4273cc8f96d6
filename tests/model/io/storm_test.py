"""The real Storm loads what epsim writes, and finds the values that were worked out by hand.

EPSIM names the program. This needs the packages of requirements.txt, and fails without them.
"""

import json
import os
import subprocess
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path

import stormpy

EPSIM = os.environ["EPSIM"]
FILES = ["m.drn", "m.drn.gz", "m.drn.xz", "m.umb", "m.umb.xz"]

# A try ends the game with probability 2/3, so there are 3/2 tries, and a quarter of games are won.
CHAIN = """
state won lost try
init try
label goal: won
label end: won lost
reward cost: try = 1
try -> try: 1/3, won: 1/6, lost: 1/2 [cost = 2, Time = 1/7]
won -> won
lost -> lost
"""
CHAIN_VALUES = {'P=? [F "goal"]': "1/4", 'R{"cost"}=? [F "end"]': "9/2",
                'R{"Time"}=? [F "end"]': "3/14"}

# The same game with a second choice. `won` and `also` are bisimilar.
MDP = """
state won also lost try
init try
label goal: won also
label end: won also lost
reward cost: try = 1
try slow -> try: 1/3, won: 1/12, also: 1/12, lost: 1/2 [cost = 2]
try fast -> also: 0.1, lost: 0.9 [cost = 1/3]
won -> also
also -> won
lost -> lost
"""
MDP_VALUES = {'Pmax=? [F "goal"]': "1/4", 'Pmin=? [F "goal"]': "1/10",
              'R{"cost"}max=? [F "end"]': "9/2", 'R{"cost"}min=? [F "end"]': "4/3"}

PROGRAM = """
mdp
module m
  x : [-2..1] init 0;
  won : bool init false;
  [go] x=0 -> 1/3 : (x'=1) & (won'=true) + 2/3 : (x'=-2);
endmodule
"""


def load(path, value_type=float):
    if ".umb" in path.suffixes:
        return stormpy.build_model_from_umb(path)
    options = stormpy.io.DirectEncodingParserOptions()
    options.build_choice_labeling = True
    return stormpy.build_model_from_drn[value_type](path, options=options)


def value_of(model, text):
    result = stormpy.model_checking(model, stormpy.parse_properties(text)[0])
    (initial,) = model.initial_states
    return Fraction(str(result.get_value(initial)))


class StormTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_epsim(self, model, line):
        """Returns the warnings."""
        done = subprocess.run([EPSIM, *line.split()], cwd=self.folder, input=model, text=True,
                              capture_output=True, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stderr

    def expect_near(self, model, values):
        for text, expected in values.items():
            self.assertAlmostEqual(value_of(model, text), Fraction(expected), delta=1e-5, msg=text)

    def test_gets_the_values_from_fractions_and_from_doubles(self):
        for model, values in [(CHAIN, CHAIN_VALUES), (MDP, MDP_VALUES)]:
            for name in FILES:
                for flag in ["", "--doubles"]:
                    with self.subTest(name=name, flag=flag, chain=model == CHAIN):
                        self.run_epsim(model, f"convert - {name} {flag}")
                        self.expect_near(load(self.folder / name), values)

    def test_gets_exact_values_from_fractions(self):
        for model, values in [(CHAIN, CHAIN_VALUES), (MDP, MDP_VALUES)]:
            for name in ["m.drn", "m.umb"]:
                self.run_epsim(model, f"convert - {name}")
                loaded = load(self.folder / name, stormpy.Rational)
                for text, expected in values.items():
                    self.assertEqual(value_of(loaded, text), Fraction(expected), (name, text))

    def test_its_export_of_a_stored_zero_is_read(self):
        tra, lab = self.folder / "z.tra", self.folder / "z.lab"
        tra.write_text("dtmc\n0 1 1\n0 2 0\n1 1 1\n2 2 1\n")
        lab.write_text("#DECLARATION\ninit bad\n#END\n0 init\n2 bad\n")
        stormpy.io.export_to_umb(stormpy.build_model_from_explicit(str(tra), str(lab)),
                                 self.folder / "z.umb")
        self.run_epsim("", "convert z.umb z.drn")
        self.assertEqual(load(self.folder / "z.drn").nr_transitions, 3)

    def test_a_quotient_keeps_the_values_and_the_actions(self):
        for name in FILES:
            with self.subTest(name=name):
                self.run_epsim(MDP, f"minimize - --rewards cost --doubles -o {name}")
                loaded = load(self.folder / name)
                self.assertEqual(loaded.nr_states, 3)
                self.assertLessEqual({"slow", "fast"}, set(loaded.choice_labeling.get_labels()))
                self.expect_near(loaded, MDP_VALUES)

    def test_bounds_on_reaching_a_label_enclose_its_exact_values(self):
        self.run_epsim(MDP, "convert - m.drn")
        loaded = load(self.folder / "m.drn", stormpy.Rational)
        for option, width in [("", 1e-12), ("--epsilon 1/2", 1), ("--within 1%", 0.0025)]:
            line = [EPSIM, *f"minimize m.drn --reach goal --json {option}".split()]
            reach = json.loads(subprocess.check_output(line, cwd=self.folder))["reach"]
            for aim in ["min", "max"]:
                lower, upper = Fraction(reach[aim]["lower"]), Fraction(reach[aim]["upper"])
                self.assertLessEqual(lower, value_of(loaded, f'P{aim}=? [F "goal"]'))
                self.assertGreaterEqual(upper, value_of(loaded, f'P{aim}=? [F "goal"]'))
                self.assertLessEqual(upper - lower, width)

    def test_a_valuation_has_one_name_in_every_export(self):
        (self.folder / "m.prism").write_text(PROGRAM)
        program = stormpy.parse_prism_program(str(self.folder / "m.prism"))
        for name, number in [("a.umb", float), ("b.drn", float), ("c.drn", stormpy.Rational)]:
            options = stormpy.BuilderOptions(build_full=True)
            export = stormpy.io.export_to_umb if name == "a.umb" else stormpy.io.export_to_drn
            export(stormpy.build_model[number](program, options=options), self.folder / name)
            line = [EPSIM, "distance", name, "a.umb", "--same-names", "--json"]
            answer = json.loads(subprocess.check_output(line, cwd=self.folder))
            self.assertEqual(answer["distances"], {"(false,0)": "0", "(true,1)": "0",
                                                   "(false,-2)": "0"})

    def test_the_remedy_for_a_stuck_state_works(self):
        stuck = CHAIN.replace("lost -> lost", "")
        for name in ["m.drn", "m.umb"]:
            with self.subTest(name=name):
                self.assertIn("--deadlocks loop", self.run_epsim(stuck, f"convert - {name}"))
                warnings = self.run_epsim(stuck, f"convert - {name} --deadlocks loop")
                self.assertNotIn("stuck", warnings)
                self.expect_near(load(self.folder / name), CHAIN_VALUES)


if __name__ == "__main__":
    unittest.main()
