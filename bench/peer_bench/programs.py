"""How each program is called, and its output put under the names that epsim uses."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

from .measure import Command, Fields

THREADS = (2, 1)
NOT_VALID = 1
OUT_OF_BUDGET = 3


def epsim(program: Path, *arguments: str | Path, also_good: Sequence[int] = ()) -> list[Command]:
    """One command for each of THREADS."""
    def parse(output: str, _: str) -> Fields:
        fields: Fields = json.loads(output)
        fields.update(fields.get("stats") or {})
        return fields

    return [Command(f"epsim {arguments[0]} --threads {threads}",
                    [program, *arguments, "--json", "--threads", str(threads)],
                    parse, (0, *also_good))
            for threads in THREADS]


def yardstick(program: Path, mode: str, *models: Path) -> Command:
    def parse(output: str, _: str) -> Fields:
        fields: Fields = json.loads(output)
        return fields | {"read_seconds": fields["read_s"]}

    return Command("yardstick", [program, mode, *models], parse)


def ltspbisim(program: Path, model: Path) -> Command:
    def parse(_: str, log: str) -> Fields:
        states, choices = re.findall(r"After reduction: (\d+) states and (\d+) trans", log)[0]
        return {"states": int(states), "choices": int(choices)}

    # With no output file it writes no quotient, just as epsim without -o.
    return Command("ltspbisim", [program, "--verbose", "-epbisim", model], parse)


def boa(program: Path, model: Path) -> Command:
    def parse(output: str, _: str) -> Fields:
        values = dict(re.findall(r"^(\w+): (\S+)", output, re.MULTILINE))
        return {"states": int(values["n_states_min"]),
                "quotient_seconds": float(values["selfreport_time_s"])}

    return Command("Boa", [program, "nlogn", model], parse)


def flowsim(program: Path, model: Path, labels: Path, states: int) -> Command:
    def parse(output: str, _: str) -> Fields:
        # The seventh figure counts the related pairs, but leaves out every (s, s).
        return {"pairs": int(output.split()[6]) + states}

    tolerance, repetitions = "1e-9", "1"
    return Command(
        program.name, [program, "strong", "pa", labels, tolerance, repetitions, model], parse)
