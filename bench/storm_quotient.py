"""For figures.py: times Storm's quotient of a .drn file, and prints that and its size as JSON.

A second argument, WEAK, asks for the weak quotient.
"""

import importlib
import json
import sys
import time

stormpy = importlib.import_module("stormpy")
transformations = importlib.import_module("stormpy.transformations")

model = stormpy.build_model_from_drn(sys.argv[1])
labels = sorted(model.labeling.get_labels() - {"init", "deadlock"})
properties = stormpy.parse_properties("; ".join(f'Pmax=? [F "{name}"]' for name in labels))
kind = transformations.BisimulationType.__members__[(sys.argv[2:] or ["STRONG"])[0]]
start = time.perf_counter()
quotient = transformations.perform_bisimulation(model, properties, bisimulation_type=kind)
print(json.dumps({"seconds": time.perf_counter() - start, "states": quotient.nr_states}))
