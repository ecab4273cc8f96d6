"""Has Storm build a PRISM or JANI program, and exports it as FOLDER/model.umb.

Arguments: PROGRAM FOLDER CONSTANTS [LABEL=EXPRESSION]...

If it cannot, it writes FOLDER/refusal: a line's number or 0, the kind of fault, and the cause, on
a line each. Its standard output must go to FOLDER/log, as Storm gives some causes only there.
"""
import gzip
import importlib
import io
import json
import lzma
import re
import shlex
import sys
import tarfile
from pathlib import Path
from typing import Any

TYPE_AS_NAME = "'(bool|int|double)' is a reserved keyword"


class Refusal(Exception):
    def __init__(self, cause: str, kind: str = "input", line: int = 0) -> None:
        super().__init__(f"{line}\n{kind}\n{cause}")


def import_storm() -> Any:
    try:
        storm = importlib.import_module("stormpy")
    except ImportError:
        storm = None
    if not hasattr(storm, "instantiate_constants"):
        raise Refusal("a program needs stormpy 2 to build it; install that with: "
                      f"{shlex.quote(sys.executable)} -m pip install 'stormpy>=2'", "storm")
    return storm


def text_of(path: Path) -> str:
    unpack = {".gz": gzip.decompress, ".xz": lzma.decompress}.get(path.suffix.lower(), bytes)
    data = unpack(path.read_bytes())
    return "\n".join(re.split(r"\r\n?|\n", data.decode(json.detect_encoding(data), "replace")))


def with_constants(storm: Any, program: Any, text: str) -> Any:
    given: dict[str, str] = {}
    for name, _, value in (part.partition("=") for part in text.split(",") if part):
        if given.setdefault(name.strip(), value.strip()) != value.strip():
            raise Refusal(f"the constant '{name.strip()}' is given two values", "constants")
    is_open = {constant.name: not constant.defined for constant in program.constants}
    open_names = [name for name in is_open if is_open[name]]
    for name, value in given.items():
        if name not in is_open:
            raise Refusal(f"the program has no constant '{name}'; it leaves open: "
                          f"{', '.join(open_names) or 'none'}", "constants")
        if not is_open[name]:
            raise Refusal(f"the program itself gives the constant '{name}' a value; "
                          "take that out of its declaration", "constants")
        if not value:
            raise Refusal(f"the constant '{name}' is given no value", "constants")
        if re.search(r"/\s*0+$", value):
            raise Refusal(f"the value of the constant '{name}' divides by zero", "constants")
    if missing := [name for name in open_names if name not in given]:
        raise Refusal(f"give a value to each of these constants: {', '.join(missing)}", "constants")
    definitions = ",".join(f"{name}={value}" for name, value in given.items())
    return storm.instantiate_constants(program, definitions)[0]


def with_labels(storm: Any, model: Any, conditions: dict[str, Any], own: set[str]) -> Any:
    """Storm names a label after its expression, and cannot rename one."""
    labeling = storm.models.StateLabeling(model.nr_states)
    states = {name: model.labeling.get_states(name)
              for name in model.labeling.get_labels() if name in own}
    for name, condition in conditions.items():
        result = storm.model_checking(model, condition)
        if not hasattr(result, "get_truth_values_vector"):
            raise Refusal(f"the label '{name}' is defined by a number, and not by a condition")
        states[name] = result.get_truth_values_vector()
    for name, holding in states.items():
        labeling.add_label(name)
        labeling.set_states(name, holding)
    parts = storm.models.SparseModelComponents[float](model.transition_matrix, labeling,
                                                      model.reward_models)
    parts.state_valuations = model.state_valuations
    parts.rate_transitions = model.model_type.name == "CTMC"
    if model.model_type.name == "MA":
        parts.markovian_states, parts.exit_rates = model.markovian_states, model.exit_rates
    if model.has_choice_labeling():
        parts.choice_labeling = model.choice_labeling
    return type(model)(parts)


def build_within_bounds(storm: Any, program: Any, options: Any) -> Any:
    """Without its checks Storm lets a variable wrap around, and with them it allows no rounding."""
    options.set_exploration_checks()
    try:
        return storm.build_model(program, options=options)
    except RuntimeError as error:
        if not re.search(r"sum to (1|0\.99999\d*|1\.00000\d*)\)", str(error)):
            raise
    print("ROUNDING", flush=True)  # What the log says up to here is no fault.
    watching = storm.BuilderOptions()
    watching.set_add_out_of_bounds_state()
    labeling = storm.build_model(program, options=watching).labeling
    if labeling.contains_label("out_of_bounds") and list(labeling.get_states("out_of_bounds")):
        return storm.build_model[storm.Rational](program, options=options)  # Its error says where.
    options.set_exploration_checks(False)
    return storm.build_model(program, options=options)


def hide_variables(path: Path, transient: set[str]) -> None:
    """Storm puts JANI's transient variables into valuations, though they are no part of a state."""
    with tarfile.open(path.rename(path.with_suffix(".old"))) as old, tarfile.open(path, "w") as new:
        for member in old:
            content = old.extractfile(member)
            if content and member.name == "index.json":
                index = json.load(content)
                fields = index["valuations"]["states"]["classes"][0]["variables"]
                for i, field in enumerate(fields):
                    name = field.get("name", "")
                    if name in transient or (name.startswith("_loc_") and field["upper"] == 0):
                        fields[i] = {"padding": field["type"].get("size", 64)}
                content = io.BytesIO(json.dumps(index).encode())
                member.size = len(content.getvalue())
            new.addfile(member, content)


def build(source: str, folder: Path, constants: str, definitions: list[str]) -> None:
    storm = import_storm()
    copy = folder / "program"
    copy.write_text(source, encoding="utf-8")
    is_jani = source.lstrip().startswith("{")
    if is_jani:
        program = storm.parse_jani_model(copy, property_filter=[])[0]
        scopes = [program.global_variables, *(each.variables for each in program.automata)]
        own = {variable.name for scope in scopes for variable in scope if variable.is_transient}
    else:
        program = storm.parse_prism_program(copy, prism_compatibility=True, simplify=False)
        own = {label.name for label in program.labels}
    if program.model_type.name not in ("DTMC", "MDP", "CTMC", "MA"):
        raise Refusal("only a DTMC, an MDP, a CTMC or a Markov automaton is supported, but this "
                      "program is a " + program.model_type.name)
    program = with_constants(storm, program, constants)
    conditions: dict[str, Any] = {}
    for name, _, expression in (definition.partition("=") for definition in definitions):
        if name.strip() in {*own, *conditions, "init", "deadlock"}:
            raise Refusal(f"there is already a label '{name.strip()}'; define one by another name")
        try:
            conditions[name.strip()] = storm.parse_property(expression, program)
        except (RuntimeError, storm.exceptions.StormError):
            raise Refusal(f"Storm cannot read '{expression}', which is to define the label "
                          f"'{name}', as a condition on the program's variables") from None
    # With just one property, Storm would stop exploring where that holds.
    options = storm.BuilderOptions(2 * list(conditions.values()))
    options.set_build_all_labels()
    options.set_build_all_reward_models()
    options.set_build_state_valuations()
    options.set_build_choice_labels()
    model = build_within_bounds(storm, program, options)
    if conditions:
        model = with_labels(storm, model, conditions, own | {"init", "deadlock"})
    export = storm.io.UmbExportOptions()
    export.compression = storm.io.CompressionMode.NO_COMPRESSION
    storm.io.export_to_umb(model, folder / "model.umb", options=export)
    if is_jani:
        hide_variables(folder / "model.umb", own)


def refusal_of(error: Exception, log: str, source: str) -> Refusal:
    said = [*re.findall(r"^ERROR \(.*?\): (.*)", log.rpartition("ROUNDING")[2], re.MULTILINE),
            str(error)]
    # Storm logs this of every typed constant, while it tries the type as a name.
    said = [line for line in said[:-1] if not re.search(TYPE_AS_NAME, line)] + said[-1:]
    cause = re.sub(r"^\[json.*?\] |^\w+Exception: |, here:$| in (file )?'?\S*/program'?", "",
                   said[0].strip().split("\n")[0])
    if place := re.search(r"error at (?:line )?(\d+)|\bline (\d+)", " ".join(said)):
        return Refusal(f"Storm says: {cause}", line=int(place[1] or place[2]))
    # Storm does not say where it met an unknown name.
    if name := re.match(r"Unknown variable '(\w+)'", cause):
        for number, line in enumerate(source.split("\n"), 1):
            if re.search(rf"\b{name[1]}\b", line.partition("//")[0]):
                return Refusal(f"Storm says: {cause}", line=number)
    return Refusal(f"Storm says: {cause}")


def main(path: str, folder_name: str, constants: str, *definitions: str) -> None:
    folder, source = Path(folder_name), ""
    try:
        source = text_of(Path(path))
        build(source, folder, constants, list(definitions))
    except Exception as error:  # Storm raises many kinds.
        log = (folder / "log").read_text(encoding="utf-8", errors="replace")
        refusal = error if isinstance(error, Refusal) else refusal_of(error, log, source)
        (folder / "refusal").write_text(str(refusal), encoding="utf-8", errors="replace")


if __name__ == "__main__":
    main(*sys.argv[1:])
