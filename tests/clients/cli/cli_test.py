"""The program, as a script or a person at a terminal meets it. EPSIM names the program."""

import csv
import json
import os
import pty
import re
import resource
import signal
import subprocess
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

EPSIM = os.environ["EPSIM"]
COIN = "init toss\nlabel heads: h\ntoss flip -> h: {}, t: {}\n"
ODD_NAMES = ["=1+1", "</text><script>", "a,b\"c", "\x1b[2J", "@x"]


class ProgramCase(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.put("fair.pa", COIN.format("1/2", "1/2"))
        self.put("bent.pa", COIN.format("5/8", "3/8"))

    def put(self, name, text):
        (self.folder / name).write_text(text)

    def run_epsim(self, line, status=0, **options):
        done = subprocess.run([EPSIM, *line.split()], cwd=self.folder, capture_output=True,
                              text=True, check=False, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def answer(self, line, status=0, **options):
        return json.loads(self.run_epsim(line + " --json", status, **options).stdout)

    def rows(self, name):
        with open(self.folder / name, newline="") as file:
            return list(csv.reader(file))


class HiddenStepsTest(ProgramCase):
    def test_eval_confirms_an_explanation_that_starts_with_a_draw(self):
        for name, draw in (("a.pa", "s: 1/2, t: 1/2"), ("b.pa", "s: 1/3, t: 2/3")):
            self.put(name, f"init {draw}\ns a -> s\nt b -> t\n")
        found = self.answer("distance a.pa b.pa --weak --explain --formula-file f.txt")
        first = int(found["formula_holds_in"] != "first")
        self.run_epsim("eval a.pa --weak --formula-file f.txt", first)
        self.run_epsim("eval b.pa --weak --formula-file f.txt", 1 - first)


class ProgramTest(ProgramCase):
    def endless(self):
        weights = ",".join(str(2000 + 2 * i) for i in range(60))
        self.run_epsim(f"generate subset-sum --weights {weights} --target 61001 -o hard.pa")
        return "check hard.pa --states s t --relation apriori-simulation"

    def test_the_exit_status_carries_the_verdict(self):
        self.assertEqual(self.answer("distance fair.pa bent.pa")["distance"], "1/8")
        self.assertTrue(self.answer("check fair.pa bent.pa --epsilon 0.125")["related"])
        self.assertFalse(self.answer("check fair.pa bent.pa --epsilon 0.124", 1)["related"])

    def test_diff_lists_the_differences_in_three_forms(self):
        self.assertEqual(self.answer("diff fair.pa fair.pa")["count"], 0)
        [found] = self.answer("diff fair.pa bent.pa -o all.csv", 1)["differences"]
        self.assertEqual((found["second"], found["action"], found["gap"]), ("toss", "flip", "1/8"))
        self.assertEqual(found["targets"][0], {"first": ["h"], "second": ["h"],
                                               "first_mass": "1/2", "first_mass_decimal": 0.5,
                                               "second_mass": "5/8", "second_mass_decimal": 0.625})
        self.assertEqual(self.rows("all.csv")[1][:9],
                         ["toss", "toss", "mass", "flip", "", "0", "0", "1/8", "1"])
        text = self.run_epsim("diff fair.pa bent.pa", 1).stdout
        self.assertIn("0.5 to h  against  0.625 to h", text)
        self.assertIn("impact, gap", self.run_epsim("diff fair.pa bent.pa --by size", 2).stderr)
        self.assertIn("the models", self.run_epsim("diff fair.pa bent.pa -o bent.pa", 2).stderr)

    def test_a_long_path_is_folded_and_shows_the_variables_that_change(self):
        for name, mass in {"a": 0.5, "b": 0.25}.items():
            steps = "".join(f"{i} {i + 1} 1\n" for i in range(30))
            self.put(f"{name}.tra", f"32 33\n{steps}30 0 {mass}\n30 31 {1 - mass}\n31 31 1\n")
            self.put(f"{name}.lab", '0="init" 1="end"\n0: 0\n31: 1\n')
            self.put(f"{name}.sta", "(n,fixed)\n" + "".join(f"{i}:({i},7)\n" for i in range(32)))
        text = self.run_epsim("distance a.tra b.tra --explain --formula-file f").stdout
        self.assertRegex(text, r"20 steps +25 \(n=25\)")
        self.assertNotIn("fixed", text)
        path = self.answer("distance a.tra b.tra --explain")["path"]
        self.assertEqual(len(path), 31)
        self.assertEqual((path[-1]["first"], path[-1]["first_choice"]), ("(30,7)", 0))

    def test_a_long_fraction_is_a_decimal_for_people_and_has_one_in_json(self):
        heads = Fraction(1, 4) + Fraction(1, 3**200)
        self.put("long.pa", COIN.format(heads, 1 - heads))
        for line, status in {"distance --explain --formula-file f": 0, "diff": 1}.items():
            text = self.run_epsim(f"{line} long.pa fair.pa", status).stdout
            self.assertIn("about 0.25", text)
            self.assertNotRegex(text, r"\d{41}")
        answer = self.answer("distance fair.pa long.pa")
        self.assertEqual(Fraction(answer["distance"]), Fraction(1, 2) - heads)
        self.assertAlmostEqual(answer["distance_decimal"], 0.25)

    def test_a_model_can_come_from_standard_input(self):
        answer = self.answer("distance - bent.pa", input=COIN.format("1/4", "3/4"))
        self.assertEqual((answer["distance"], answer["rounding"]), ("3/8", "0"))

    def test_bad_usage_and_input_get_one_message_that_names_the_cause(self):
        self.put("heavy.pa", "# comment\ns a -> s: 3/2\n")
        self.put("nbsp.pa", "s\u00a0a -> s\n")
        self.put("comma.pa", "s a -> s: 0,5\n")
        for line, cause in {
            "distance fair.pa": "second model",
            "distance fair.pa absent.pa": "absent.pa",
            "info heavy.pa": "heavy.pa:2:",
            "check fair.pa bent.pa --epsilon 2": "from 0 to 1",
            "check fair.pa bent.pa --relation alike": "choose from",
            "distance fair.pa bent.pa --labels tails": "no label 'tails'",
            "distance fair.pa --states toss edge": "no state 'edge'",
            "distance fair.pa bent.pa --threads -1": "whole number",
            "distance fair.pa bent.pa --certificate fair.pa": "one of the models",
            "distance m.tra m.tra --certificate m.lab": "one of the models",
            "minimize fair.pa -o x.pa --map ./x.pa": "two outputs",
            "minimize fair.pa -o x.tra --map x.lab": "'x.lab' would be part of the model",
            "minimize fair.pa -o x.tra.gz --certificate x2.srew": "would be part of the model",
            "minimize fair.pa --reach tails": "no label 'tails'; known: 'heads'",
            "minimize fair.pa --reach heads --no-labels": "not observed",
            "minimize fair.pa --reach heads --within 0%": "positive width",
            "minimize fair.pa --reach heads --within=-1": "positive width",
            "minimize fair.pa --within 0.1": "--reach",
            "minimize fair.pa --reach heads --within 0.1 --epsilon 0.1": "excludes",
            "info nbsp.pa": "no-break space",
            "info comma.pa": "decimal point",
            "eval fair.pa --formula <flip>{": "formula:1:8",
            "verify fair.pa fair.pa bent.pa": "not JSON",
        }.items():
            done = self.run_epsim(line, 2)
            self.assertIn(cause, done.stderr)
            self.assertEqual((done.stdout, done.stderr.count("\n")), ("", 1), line)

    def test_every_command_has_help_with_examples(self):
        for command in ["", "distance", "check", "relation", "minimize", "eval", "verify", "info",
                        "compare", "convert", "compose parallel", "generate grid"]:
            self.assertIn("Examples:", self.run_epsim(command + " --help").stdout)

    def test_an_explanation_is_confirmed_by_eval(self):
        answer = self.answer("distance fair.pa bent.pa --formula-file why.txt")
        self.run_epsim("eval fair.pa --formula-file why.txt")
        epsilon = answer["formula_epsilon"]
        self.run_epsim(f"eval bent.pa --formula-file why.txt --epsilon {epsilon}", 1)

    def test_eval_takes_the_options_of_a_comparison(self):
        done = self.run_epsim("eval fair.pa --formula <flip>{} --rename toss=flip --rewards cost")
        self.assertIn("warning: the model has no action 'toss'", done.stderr)

    def test_a_certificate_records_how_the_models_were_read(self):
        self.put("long.pa", COIN.format("0.3333333333", "0.6666666667"))
        self.run_epsim("distance fair.pa long.pa --numbers literal --certificate c.json")
        claim = self.answer("verify c.json fair.pa long.pa")["claim"]
        self.assertEqual(Fraction(claim["value"]), Fraction("0.1666666667"))
        self.assertFalse(self.answer("verify c.json fair.pa bent.pa", 1)["valid"])

    def test_verify_says_which_model_each_state_is_in(self):
        for sides, words in [(["left", "left"], "'toss' and 'toss', both of the first model,"),
                             (["right", "right"], "both of the second model"),
                             (["left", "right"], "first model and the state 'toss' of the second")]:
            self.run_epsim("check fair.pa bent.pa --states toss toss --epsilon 1 "
                           "--certificate c.json")
            certificate = json.loads((self.folder / "c.json").read_text())
            certificate["claim"]["states"] = [[side, 0] for side in sides]
            self.put("c.json", json.dumps(certificate))
            line = "verify c.json fair.pa bent.pa"
            self.assertIn(words, self.run_epsim(line).stdout)
            self.assertEqual(self.answer(line)["claim"]["sides"],
                             [{"left": "first", "right": "second"}[side] for side in sides])

    def test_verify_prints_every_premise(self):
        labels = [f"l{i:02}" for i in range(20)]
        lines = ["init s", "s a -> t [cost = 1]", *(f"label {label}: t" for label in labels)]
        self.put("m.pa", "\n".join(lines) + "\n")
        self.run_epsim("distance m.pa m.pa --deadlocks loop --rewards cost --rename a=b "
                       "--missing zero --ignore-actions --certificate c.json")
        certificate = json.loads((self.folder / "c.json").read_text())
        certificate["reading"]["without_effect"] = "yes"
        self.put("c.json", json.dumps(certificate))
        claim = self.answer("verify c.json m.pa m.pa")["claim"]
        reading = claim.pop("reading")
        self.assertEqual((reading["deadlocks"], reading["numbers"]), ("loop", "simplest"))
        self.assertNotIn("without_effect", reading)
        self.assertEqual(claim, {"kind": "distance", "value": "0", "relation": "bisimulation",
                                 "labels": labels, "rewards": ["cost"], "rename": {"a": "b"},
                                 "ignore_actions": True, "missing": "zero", "value_decimal": 0,
                                 "gamma": None, "gamma_decimal": None, "combined": False,
                                 "states": None, "sides": None, "weak": False,
                                 "uniformize": False, "hide": []})
        text = self.run_epsim("verify c.json m.pa m.pa").stdout
        for words in ["deadlocks loop", "no actions", "l19", "cost", "counts as 'b'", "mass 0"]:
            self.assertIn(words, text)

    def test_a_remedy_names_its_flag(self):
        self.put("tails.pa", "init s\nlabel tails: s\ns toss -> s [cost = 1]\n")
        warnings = self.run_epsim("distance fair.pa tails.pa").stderr
        for flag in ["--labels", "--rewards", "--rename", "--ignore-actions"]:
            self.assertIn(flag, warnings)
        line = "distance fair.pa bent.pa --discount exponential:1/2"
        self.assertIn("--depth", self.run_epsim(line, 2).stderr)

    def test_a_refused_row_names_the_flag_that_mends_it(self):
        self.put("coarse.pa", COIN.format("0.51", "0.51"))
        line = "distance fair.pa coarse.pa"
        self.assertIn("normalize the rows (--normalize)", self.run_epsim(line, 2).stderr)
        self.assertEqual(self.answer(line + " --normalize --certificate c.json")["distance"], "0")
        claim = self.answer("verify c.json fair.pa coarse.pa")["claim"]
        self.assertEqual(claim["reading"]["normalize"], "yes")

    def test_a_shrunk_model_is_certified_in_the_format_that_it_was_written_in(self):
        self.run_epsim("generate grid --size 5 --delete 1,1 -o grid.pa")
        self.run_epsim("generate random --states 30 --labels 0 -o random.pa")
        self.put("two.pa", "state s t\ninit t\ninit s\ns a -> s\nt b -> t\n")
        for model, small in [("grid.pa", "s.pa"), ("grid.pa", "s.aut"), ("grid.pa", "s.umb"),
                             ("random.pa", "s.tra"), ("random.pa", "s.drn"), ("two.pa", "s.drn")]:
            self.run_epsim(f"minimize {model} --epsilon 1/10 -o {small} --certificate c.json")
            self.assertTrue(self.answer(f"verify c.json {model} {small}")["valid"])

    def test_a_shrink_says_what_it_did_to_a_property_or_that_it_cannot(self):
        self.put("rare.pa", "init s\nlabel bad: b\ns -> t: 0.999, b: 0.001\nt -> t\nb -> b\n")
        self.assertNotIn("without limit", self.run_epsim("minimize rare.pa").stdout)
        self.assertIn("without limit", self.run_epsim("minimize rare.pa --epsilon 0.01").stdout)
        ruined = self.answer("minimize rare.pa --epsilon 0.01 --reach bad")
        self.assertEqual(ruined["reach"]["max"], {"lower": "0", "lower_decimal": 0,
                                                  "upper": "1", "upper_decimal": 1})
        kept = self.run_epsim("minimize rare.pa --reach bad --within 10%").stdout
        self.assertIn("between 0.000999999999 and 0.00100000001", kept)

    def test_a_horizon_is_bounded_only_where_a_bound_follows(self):
        line = "distance fair.pa bent.pa --horizon 2"
        self.assertEqual(self.answer(line)["horizon_bound"], "15/64")
        self.assertIsNone(self.answer(line + " --relation simulation")["horizon_bound"])
        self.assertIn("Nothing follows for unbounded", self.run_epsim(line).stdout)
        self.assertIn("unbounded reachability too",
                      self.run_epsim("distance fair.pa fair.pa --horizon 2").stdout)

    def test_a_name_that_reads_like_advice_gets_no_flag(self):
        self.put("odd.pa", COIN.format("1/2", "1/2") + 'label "write doubles": t\n')
        warning = self.run_epsim("distance fair.pa odd.pa").stderr
        self.assertIn("write doubles", warning)
        self.assertNotIn("--doubles", warning)

    def test_stats_has_every_counter(self):
        header = Path(__file__).parents[3] / "include/epsim/statistics.h"
        counters = re.findall(r"^  [\w:]+ (\w+) = ", header.read_text(), re.MULTILINE)
        self.assertEqual(list(self.answer("distance fair.pa bent.pa --stats")["stats"]),
                         [*counters, "read_seconds", "total_seconds"])

    def test_compare_runs_every_algorithm_under_every_switch(self):
        answer = self.answer("compare fair.pa bent.pa -o runs.csv")
        self.assertEqual((answer["agree"], answer["finished"]), (True, 37))
        self.assertEqual(len(self.rows("runs.csv")), 38)
        local = {run["variant"]: run for run in answer["runs"] if run["algorithm"] == "local"}
        self.assertEqual([local["no-namesakes"][key] for key in ("counter", "on", "off")],
                         ["namesake_guesses", 1, 0])
        self.assertGreater(max(run["repeats"] for run in answer["runs"]), 1)

    def test_compare_leaves_out_the_switches_that_do_not_bear_on_the_question(self):
        def variants(options):
            runs = self.answer(f"compare fair.pa bent.pa {options}")["runs"]
            return [run["variant"] for run in runs if run["algorithm"] == runs[0]["algorithm"]][5:]

        self.assertEqual(variants("--all-pairs"), ["no-peeling", "no-kernels", "no-mirror"])
        self.assertEqual(variants("--all-pairs --relation simulation"),
                         ["no-peeling", "no-kernels", "no-sieve", "no-block-relation"])
        self.assertEqual(variants("--discount linear:4"), ["no-peeling", "no-reach", "no-kernels"])

    def test_users_names_stay_text(self):
        quoted = [json.dumps(name).replace("\\u001b", "\\x1b") for name in ODD_NAMES]
        for file, mass in (("a.pa", "1/2"), ("b.pa", "1/4")):
            self.put(file, "".join(f"{name} {name} -> {name}: {mass}\n" for name in quoted))
        line = "distance a.pa b.pa --same-names -o d.csv --heatmap d.svg"
        self.assertEqual(list(self.answer(line)["distances"]), ODD_NAMES)
        self.assertNotIn("\x1b", self.run_epsim(line).stdout)
        self.assertEqual([row[0] for row in self.rows("d.csv")[1:]],
                         ["'=1+1", ODD_NAMES[1], ODD_NAMES[2], "\\x1b[2J", "'@x"])
        self.run_epsim("distance a.pa b.pa --all-pairs --heatmap all.svg")
        for picture in ("d.svg", "all.svg"):
            root = ElementTree.parse(self.folder / picture).getroot()
            self.assertEqual({node.tag.split("}")[1] for node in root.iter()},
                             {"svg", "rect", "text", "title"})
            self.assertIn(ODD_NAMES[1], "".join(root.itertext()))

    def test_budgets_end_with_status_3_and_sound_bounds(self):
        answer = self.answer("distance fair.pa bent.pa --timeout 0", 3)
        self.assertEqual((answer["lower"], answer["upper"]), ("0", "1"))
        answer = self.answer(self.endless() + " --timeout 0.2", 3)
        self.assertIn("time limit", answer["interrupted"])
        self.run_epsim("generate grid --size 40 -o a.pa")
        self.run_epsim("generate random --states 1000 -o b.pa")
        done = self.run_epsim("compose parallel a.pa b.pa --memory 8M -o product.pa", 3)
        self.assertIn("budget", done.stderr)
        self.assertFalse((self.folder / "product.pa").exists())

    def test_an_interrupted_sweep_tells_what_it_knows(self):
        self.run_epsim("generate random --states 400 --actions 1 --choices 1 --support 3 -o a.pa")
        line = "distance a.pa --all-pairs --threads 1"
        whole = self.answer(line + " --stats")
        line += f" --memory {whole['stats']['peak_memory'] - 1}"
        part = self.answer(line, 3)
        above = {distance: count for distance, count in whole["histogram"].items()
                 if Fraction(distance) > Fraction(part["reached"])}
        self.assertGreater(len(above), 1)
        self.assertEqual(part["histogram_above"], above)
        self.assertEqual(part["open_pairs"], 400 * 400 - sum(above.values()))
        self.assertIn(f"at most {part['reached']}", self.run_epsim(line, 3).stdout)

    def test_a_limit_on_the_address_space_ends_with_status_3_or_the_answer(self):
        def within(megabytes, line):
            limit = (megabytes << 20, megabytes << 20)
            return subprocess.run([EPSIM, *line.split()], cwd=self.folder, capture_output=True,
                                  preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, limit),
                                  check=False).returncode

        least = next((size for size in range(8, 256, 8) if within(size, "info fair.pa") == 0), 0)
        if least == 0:
            self.skipTest("a sanitizer reserves terabytes")
        self.run_epsim("generate random --states 20000 -o a.pa")
        for line in ["distance a.pa a.pa --certificate c.json", "convert a.pa a.drn.xz"]:
            statuses = {within(least + more, line) for more in [1, 2, 4, 8, 16, 32, 64, 4096]}
            self.assertEqual(statuses, {0, 3}, line)

    def test_a_terminal_shows_progress_and_ctrl_c_stops_the_work(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        with subprocess.Popen([EPSIM, *self.endless().split(), "--timeout", "60"],
                              cwd=self.folder, stderr=theirs) as process:
            os.close(theirs)
            shown = b""
            while b"steps" not in shown:
                shown += os.read(ours, 1000)
            process.send_signal(signal.SIGINT)
            while b"interrupted: stopped on request" not in shown:
                shown += os.read(ours, 1000)
        self.assertEqual(process.returncode, 3)

    def test_a_wait_for_input_ends_at_the_time_limit(self):
        os.mkfifo(self.folder / "pipe")
        silent, held_open = os.pipe()
        self.addCleanup(os.close, silent)
        self.addCleanup(os.close, held_open)
        for command in ["info {}", "distance fair.pa {}", "verify {} fair.pa bent.pa",
                        "eval fair.pa --formula-file {}"]:
            for source in ["pipe", "-"]:
                done = self.run_epsim(command.format(source) + " --timeout 0.1", 3, stdin=silent,
                                      timeout=60)
                self.assertIn("the time limit has passed", done.stderr)

    def test_a_named_pipe_is_waited_for_until_it_ends_or_until_ctrl_c(self):
        os.mkfifo(self.folder / "pipe")
        for status in [0, 3]:
            with subprocess.Popen([EPSIM, "distance", "fair.pa", "pipe"], cwd=self.folder,
                                  text=True,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
                with open(self.folder / "pipe", "w") as pipe:
                    if status == 0:
                        pipe.write(COIN.format("1/4", "3/4"))
                    else:
                        process.send_signal(signal.SIGINT)
                        process.wait(60)
                self.assertIn("stopped on request" if status else "1/4", process.communicate()[0])
            self.assertEqual(process.returncode, status)

    def test_a_failed_write_harms_no_file(self):
        before = {file: file.read_bytes() for file in self.folder.iterdir()}
        self.run_epsim("generate grid --size 40 -o fair.pa", 2,
                       preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
        self.assertEqual({file: file.read_bytes() for file in self.folder.iterdir()}, before)


class WarningTest(ProgramCase):
    def test_a_chain_has_no_actions_to_observe(self):
        self.put("m.tra", "2 2\n0 1 1 go\n1 1 1 stay\n")
        done = self.run_epsim("distance m.tra --states 0 1")
        self.assertIn("action names", done.stderr)
        self.assertIn("Observed: no actions", done.stdout)
        self.assertIn("Observed: actions", self.run_epsim("distance fair.pa bent.pa").stdout)

    def test_rewards_that_an_export_may_have_set_apart(self):
        for model in "init s\ns a -> s [fuel = {}]\n", "init s\ns a -> s\nreward fuel: s = -{}\n":
            self.put("a.pa", model.format("1.4142135623730951"))
            for other, count in ("1.414213562", 1), ("1.41421357", 0):
                self.put("b.pa", model.format(other))
                line = "distance a.pa b.pa --rewards fuel"
                answer = self.answer(line)
                self.assertEqual((answer["distance"], len(answer["warnings"])), ("1", count))
                self.assertEqual(str(answer["warnings"]).count("'fuel'"), count)
                self.assertEqual(
                    self.answer(line + " --metric kantorovich --gamma 0.5")["warnings"], [])

    def test_a_stuck_state_earns_nothing_under_the_kantorovich_distance(self):
        self.put("m.pa", "a -> s\nb -> t\nreward r: s = 5, t = 1\n")
        line = "distance m.pa --states a b --metric kantorovich --rewards r --gamma 0.5"
        answer = self.answer(line)
        self.assertEqual(answer["upper"], "0")
        self.assertRegex(answer["warnings"][0], "stuck state 's'.*--deadlocks loop")
        for remedy, value in ("--deadlocks loop", 4), ("--missing zero", 2):
            answer = self.answer(f"{line} {remedy}")
            self.assertEqual(answer["warnings"], [])
            self.assertAlmostEqual(answer["upper_decimal"], value, 5)


class OutputTest(ProgramCase):
    def assert_same_fields(self, one, other):
        """Also in nested objects, unless one is null or they are tables."""
        if isinstance(one, list) and isinstance(other, list):
            for item in one[1:] + other if one else []:
                self.assert_same_fields(one[0], item)
        elif isinstance(one, dict) and isinstance(other, dict):
            self.assertEqual(list(one), list(other))
            for field in one.keys() - {"histogram"}:
                self.assert_same_fields(one[field], other[field])

    def test_the_fields_depend_on_neither_values_nor_limits(self):
        heads = Fraction(1, 4) + Fraction(1, 3**50)
        self.put("long.pa", COIN.format(heads, 1 - heads) + "reward cost: h = 1\n")
        self.put("ends.pa", COIN.format("3/4", "1/4") + "toss flip -> h: 1/4, t: 3/4\n")
        self.run_epsim("distance fair.pa fair.pa --certificate c.json")
        pair = "fair.pa {}"
        lines = [f"distance {pair} {options}" for options in [
            "", "--explain --horizon 3 --stats", "--combined --explain", "--algorithm bisection",
            "--all-pairs", "--same-names", "--discount exponential:1/2 --depth 3 --same-names",
            "--metric kantorovich", "--metric kantorovich --same-names",
            "--metric kantorovich --all-pairs --max 0", "--metric kantorovich --all-pairs"]]
        lines += [f"check {pair} --explain", f"relation {pair}", f"diff {pair}",
                  f"verify c.json {pair}", f"compose parallel {pair} -o out.pa", "info {}",
                  "minimize {} --reach heads --horizon 2", "eval {} --formula true",
                  f"compare {pair} --all-pairs"]
        for line in lines:
            answers = []
            for rest in "fair.pa", "long.pa", "ends.pa", "bent.pa --timeout 0":
                done = subprocess.run([EPSIM, *line.format(rest).split(), "--json"], text=True,
                                      cwd=self.folder, capture_output=True, check=False)
                answers.append(answer := json.loads(done.stdout))
                with self.subTest(line=line, rest=rest):
                    self.assert_same_fields(answers[0], answer)
                    self.assertEqual(answer["interrupted"] is not None, done.returncode == 3)
                    self.assertEqual([f"warning: {text}" for text in answer["warnings"]],
                                     re.findall("^warning: .*", done.stderr, re.M))

    def test_two_names_never_become_one_key(self):
        names = [r"\xff", r"\\xff", r"\\\\xff", r"\x01", r"\\x01", r"a\\xyz", "s", "s_decimal"]
        self.put("m.pa", "".join(f'"{name}" a -> s\n' for name in names))
        answer = self.answer("distance m.pa m.pa --same-names -o d.csv")
        self.assertEqual(len(answer["distances"]), len(names))
        self.assertEqual(list(answer["distances"]), list(answer["distances_decimal"]))
        self.assertLess({r"\xff", r"\\xff", "\x01", r"a\xyz"}, answer["distances"].keys())
        self.assertEqual(len({row[0] for row in self.rows("d.csv")[1:]}), len(names))

    def test_a_number_beyond_doubles_is_neither_zero_nor_infinite(self):
        self.put("never.pa", "init s\nlabel x: t\ns a -> s\nt a -> t\n")
        self.put("rare.pa", f"init s\nlabel x: t\ns a -> t: 2.5e-400, s: {1 - Fraction('2.5e-400')}"
                            "\nt a -> t\n")
        text = self.run_epsim("distance never.pa rare.pa --horizon 2").stdout
        self.assertIn("distance about 2.5e-400 ", text)
        self.assertIn("at most 5e-400.", text)
        self.assertGreater(self.answer("distance never.pa rare.pa")["distance_decimal"], 0)
        self.assertIn("epsilon about 1e-5000 ",
                      self.run_epsim("check fair.pa fair.pa --epsilon 1e-5000").stdout)
        self.put("rich.pa", "s -> s [r = 1e400]\n")
        answer = self.answer("distance rich.pa --states s s --metric kantorovich --rewards r "
                             "--gamma 0.5 --delta 1e399")
        self.assertGreater(answer["top_decimal"], 1e308)


class CombinedTest(ProgramCase):
    def setUp(self):
        super().setUp()
        ends = COIN.format("3/4", "1/4") + "toss flip -> h: 1/4, t: 3/4\n"
        self.put("two.pa", ends)
        self.put("three.pa", ends + "toss flip -> h: 1/2, t: 1/2\n")

    def test_every_question_takes_it_and_says_so(self):
        for line, field, plain, mixed in [("distance two.pa three.pa", "distance", "1/4", "0"),
                                          ("relation two.pa three.pa", "pairs", 10, 12),
                                          ("minimize three.pa", "choices", 3, 2)]:
            without, with_it = self.answer(line), self.answer(line + " --combined")
            self.assertEqual((without[field], with_it[field]), (plain, mixed))
            self.assertEqual((without.get("combined"), with_it["combined"]), (None, True))
            self.assertIn("combined", self.run_epsim(line + " --combined").stdout)
        self.run_epsim("check two.pa three.pa", 1)
        self.assertTrue(self.answer("check two.pa three.pa --combined")["combined"])

    def test_verify_reports_it_in_the_claim(self):
        for line in ["check three.pa two.pa", "minimize three.pa -o two.pa"]:
            self.run_epsim(line + " --combined --certificate c.json")
            self.assertTrue(self.answer("verify c.json three.pa two.pa")["claim"]["combined"])
            self.assertIn("[bisimulation, combined]",
                          self.run_epsim("verify c.json three.pa two.pa").stdout)

    def test_compare_has_rows_for_its_switches(self):
        answer = self.answer("compare two.pa three.pa --combined")
        self.assertTrue(answer["agree"] and answer["combined"])
        self.assertLess({"no-lone-sets", "no-kept-sets"}, {r["variant"] for r in answer["runs"]})
        self.assertEqual({run["upper"] for run in answer["runs"]}, {"0"})

    def test_a_refusal_names_the_flag(self):
        for line, cause in {"check --relation apriori-simulation": "a-priori",
                            "distance --metric kantorovich": "kantorovich"}.items():
            message = self.run_epsim(line + " two.pa three.pa --combined", 2).stderr
            self.assertIn("--combined", message)
            self.assertIn(cause, message)


class KantorovichTest(ProgramCase):
    def run_distance(self, line, status=0):
        return self.run_epsim(f"distance --metric kantorovich {line}", status)

    def distance(self, line, status=0):
        return json.loads(self.run_distance(line + " --json", status).stdout)

    def assert_encloses(self, lower, upper, value, delta="1e-6"):
        self.assertLessEqual(Fraction(lower), Fraction(value))
        self.assertLessEqual(Fraction(value), Fraction(upper))
        self.assertLessEqual(Fraction(upper) - Fraction(lower), Fraction(delta))

    def assert_distance(self, line, value, delta="1e-6"):
        found = self.distance(line)
        self.assert_encloses(found["lower"], found["upper"], value, delta)
        shown = self.run_distance(line).stdout.split("  [")[0].split()
        ends = shown[1:] * 2 if len(shown) == 2 else shown[2::2]
        self.assertEqual(list(map(Fraction, ends)),
                         [Fraction(found["lower"]), Fraction(found["upper"])])
        return found

    def test_gamma_delta_and_the_switches(self):
        self.assert_distance("fair.pa bent.pa", "1/8")
        self.assert_distance("fair.pa bent.pa --gamma 1/3 --delta 1e-12", "1/24", "1e-12")
        self.assert_distance("fair.pa fair.pa", 0, 0)
        self.put("retry.pa", "label ok: d\ns -> s: 1/2, d: 1/2\nt -> t: 3/5, d: 2/5\n")
        for switch in "quotient", "closed-forms", "flow-reuse", "on-the-fly", "policies":
            self.assert_distance(f"retry.pa --states s t --no-{switch}", "1/5")
        self.assertIn("policies", self.distance("fair.pa bent.pa --stats")["stats"])

    def test_neither_distance_bounds_the_other(self):
        """The paper's example, with its epsilon at 1/4."""
        self.put("m.pa", "s a -> stop: 3/4, weak: 1/4\nweak b -> stop: 3/4\n"
                         "t a -> stop: 3/4, sure: 1/4\nsure b -> stop\n"
                         "u a -> half\nhalf b -> stop: 1/2\n"
                         "v a -> stop: 1/4, quarter: 3/4\nquarter b -> stop: 1/4\n")
        for states, value in ("s t", "1/16"), ("u v", "7/16"):
            self.assertEqual(self.answer(f"distance m.pa --states {states}")["distance"], "1/4")
            self.assert_distance(f"m.pa --states {states}", value)

    def test_rewards_count_by_their_difference(self):
        self.put("m.pa", "s -> s [cost = 1, time = 1]\nt -> t [cost = 4]\n")
        line = "m.pa --rewards cost --gamma 0.7"
        self.assertEqual(self.assert_distance(f"{line} --states s t", 10)["top"], "40/3")
        self.assert_distance(f"{line} --states s t --relation simulation", 0)
        self.assert_distance(f"{line} --states s t --relation two-way", 10)
        self.run_distance(f"{line} --all-pairs --heatmap m.svg")
        legend = [node.text for node in ElementTree.parse(self.folder / "m.svg").iter()]
        self.assertIn("10", legend)
        for options, cause in ("cost", "--gamma"), ("cost,time --gamma 0.5", "not several"):
            refusal = self.run_distance(f"m.pa --states s t --rewards {options}", 2)
            self.assertIn(cause, refusal.stderr)

    def test_the_guarantee_fits_the_case(self):
        self.put("light.pa", COIN.format("1/2", "1/4"))
        self.put("paid.pa", COIN.format("1/2", "1/2") + "reward cost: toss = 1\n")
        for line, words in {"bent.pa": "ever\nreaching one, differs by at most 0.125",
                            "bent.pa --gamma 0.5": "/ gamma^n",
                            "paid.pa --gamma 0.5 --rewards cost": "rewards differ by at most 1",
                            "light.pa": "given for sub-distributions",
                            "bent.pa --missing zero": "given under --missing zero",
                            "bent.pa --relation two-way": "given for simulation"}.items():
            self.assertIn(words, self.run_distance(f"fair.pa {line}").stdout)
        self.put("rough.tra", "3 4\n0 1 0.333333\n0 2 0.666666\n1 1 1\n2 2 1\n")
        self.assertIn("bounds are for the rounded",
                      self.run_distance("rough.tra --states 0 1").stdout)

    def test_the_upper_bound_is_certified(self):
        found = self.distance("fair.pa bent.pa --gamma 1/3 --certificate proof.json")
        claim = self.answer("verify proof.json fair.pa bent.pa")["claim"]
        self.assertEqual((claim["value"], claim["gamma"]), (found["upper"], "1/3"))
        self.put("worse.pa", COIN.format("3/4", "1/4"))
        self.assertFalse(self.answer("verify proof.json fair.pa worse.pa", 1)["valid"])
        self.assertIn("for one pair",
                      self.run_distance("fair.pa bent.pa --all-pairs --certificate p", 2).stderr)

    def test_namesakes(self):
        found = self.distance("fair.pa bent.pa --same-names -o names.csv --heatmap names.svg")
        self.assert_encloses(found["lower_bounds"]["toss"], found["upper_bounds"]["toss"], "1/8")
        heading, *rows = self.rows("names.csv")
        self.assertEqual((heading, len(rows)), (["state", "lower", "upper"], 3))
        for name, lower, upper in rows:
            self.assert_encloses(lower, upper, "1/8" if name == "toss" else 0)
        self.assertIn("Kantorovich", (self.folder / "names.svg").read_text())

    def test_all_pairs(self):
        found = self.distance("fair.pa bent.pa --all-pairs -o all.csv")
        self.assertEqual((found["pairs"], found["pairs_at_zero"], found["farthest"]["lower"]),
                         (36, 10, "1"))
        rows = self.rows("all.csv")[1:]
        self.assertEqual(len(rows), 36)
        for model, state, other_model, other, lower, upper in rows:
            is_apart = state == "toss" and model != other_model
            self.assert_encloses(lower, upper, 1 if state != other else "1/8" if is_apart else 0)
        for most, count in ("0", 10), ("0.12", 10), ("1/8", 12):
            found = self.distance(f"fair.pa bent.pa --all-pairs --max {most} -o close.csv")
            self.assertEqual((found["pairs"], len(self.rows("close.csv")) - 1), (count, count))
        # The upper bound of this pair is above its distance.
        self.assertEqual(
            self.distance("fair.pa bent.pa --all-pairs --gamma 1/3 --max 1/24")["pairs"], 12)

    def test_a_limit_leaves_bounds(self):
        found = self.distance("fair.pa bent.pa --timeout 0", 3)
        self.assertEqual((found["lower"], found["upper"]), ("0", "1"))
        self.run_epsim("generate random --states 300 --actions 1 --support 8 -o a.pa")
        self.run_epsim("generate noise a.pa -o b.pa")
        found = self.distance("a.pa b.pa --memory 4M --delta 1e-9 --gamma 0.9", 3)
        self.assertLess(Fraction(found["lower"]), Fraction(found["upper"]))
        self.assertIn("top", found)
        self.distance("a.pa b.pa --memory 4M --delta 1e-9 --gamma 0.9 --same-names -o names.csv", 3)
        self.assertFalse((self.folder / "names.csv").exists())

    def test_options_of_the_other_distance_are_refused(self):
        for option in ("--discount linear:3", "--explain", "--formula-file f", "--horizon 3",
                       "--algorithm exact", "--steps 5", "--no-envelope"):
            self.assertIn(f"{option.split()[0]} is for the epsilon-distance",
                          self.run_distance(f"fair.pa bent.pa {option}", 2).stderr)
        for option in "--gamma 0.5", "--no-policies", "--no-on-the-fly", "--delta 0.1":
            self.assertIn("--metric kantorovich",
                          self.run_epsim(f"distance fair.pa bent.pa {option}", 2).stderr)
        for option, cause in {"--gamma 0": "gamma must", "--delta 0": "delta must",
                              "--gamma x": "--gamma", "--all-pairs --max -1": "negative",
                              "--relation apriori-simulation": "a-priori"}.items():
            self.assertIn(cause, self.run_distance(f"fair.pa bent.pa {option}", 2).stderr)
        self.assertIn("epsilon, kantorovich",
                      self.run_epsim("distance fair.pa bent.pa --metric other", 2).stderr)


if __name__ == "__main__":
    unittest.main()
