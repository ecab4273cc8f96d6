"""How far apart two probabilistic models are, exactly.

    spec, measured = epsim.read("spec.tra"), epsim.read("measured.tra")
    epsim.distance(spec, measured)            # a Fraction
    epsim.kantorovich(spec, measured).upper
    epsim.diff(spec, measured).to_pandas()
"""
from . import _core
from ._compare import Comparison, Run, compare
from ._errors import (BadInput, Error, FileError, Interrupted, ModelWarning, OutOfMemory, TimedOut)
from ._evidence import Certificate, Claim, Formula, FormulaNode, Verification
from ._explanation import (Cause, Difference, DifferenceGroup, Differences, Explanation, Match,
                           MatchedTargets, Step)
from ._kantorovich import KantorovichSolver, kantorovich, same_name_kantorovich
from ._model import Builder, Choice, Model, parse, read
from ._on_demand import OnDemand
from ._operations import (add_noise, compose_choice, compose_parallel, evaluate, generate_grid,
                          generate_random, generate_subset_sum, minimize, reachability_bound,
                          reduce_hidden_steps, time_bound)
from ._options import SWITCHES, Discount
from ._questions import (all_distances, all_related, certify, check, diff, distance, explain,
                         same_name_distances)
from ._results import Bounds, Evaluation, Minimized, ValueBounds
from ._solver import Mark, Solver
from ._states import State, left, right
from ._tables import DistanceTable, KantorovichTable, NamedDistances, RelatedPairs

__version__ = _core.version()

__all__ = [
    "BadInput", "Bounds", "Builder", "Cause", "Certificate", "Choice", "Claim", "Comparison",
    "Difference", "DifferenceGroup", "Differences", "Discount", "DistanceTable", "Error",
    "Evaluation", "Explanation", "FileError", "Formula", "FormulaNode", "Interrupted",
    "KantorovichSolver", "KantorovichTable", "Mark", "Match", "MatchedTargets", "Minimized",
    "Model", "ModelWarning", "NamedDistances", "OnDemand", "OutOfMemory", "RelatedPairs", "Run",
    "SWITCHES", "Solver", "State", "Step", "TimedOut", "ValueBounds", "Verification", "add_noise",
    "all_distances", "all_related", "certify", "check", "compare", "compose_choice",
    "compose_parallel", "diff", "distance", "evaluate", "explain", "generate_grid",
    "generate_random", "generate_subset_sum", "kantorovich", "left", "minimize", "parse",
    "reachability_bound", "read", "reduce_hidden_steps", "right", "same_name_distances",
    "same_name_kantorovich", "time_bound",
]
