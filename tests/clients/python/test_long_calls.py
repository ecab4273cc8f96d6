"""Limits, progress, Ctrl-C and the interpreter's lock."""
import io
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

import pytest
from small_models import BENT, FAIR, TENTH, tangle
from tqdm import tqdm

import epsim

TANGLE = tangle()
# The timeout only ends a test that has failed.
ENDLESS: Any = {"algorithm": "exact", "threads": 1, "timeout": 60}


class Enough(Exception):
    pass


def test_a_timeout_gives_the_bounds_so_far() -> None:
    solver = epsim.Solver(FAIR, BENT)
    with pytest.raises(TimeoutError) as caught:
        solver.distance(timeout=0)
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, epsim.TimedOut) and error.bounds
    assert error.bounds.lower <= TENTH <= error.bounds.upper
    assert isinstance(solver.bounds(timeout=0).interruption, epsim.TimedOut)
    assert solver.distance(timeout=float("inf")) == TENTH
    late = epsim.compare(FAIR, BENT, timeout=0)
    assert late.agree and {run.status for run in late} == {"out of time"}


def test_a_memory_budget() -> None:
    with pytest.raises(MemoryError) as caught:
        epsim.all_distances(TANGLE, memory=1e3)
    assert isinstance(caught.value, epsim.OutOfMemory) and caught.value.table is None


def test_an_unfinished_sweep_has_the_greatest_distances() -> None:
    model = tangle(150)
    whole = epsim.all_distances(model, threads=1).array
    seconds = 1e-3
    for _ in range(200):  # Seeks a time that suffices to begin the sweep, and not to finish it.
        try:
            epsim.all_distances(model, without=epsim.SWITCHES, threads=1, timeout=seconds)
            seconds /= 2
        except epsim.TimedOut as error:
            if error.table is not None and error.reached is not None:
                assert (error.table.array == whole.clip(float(error.reached))).all()
                return
            seconds *= 1.5
    pytest.fail("no interrupted sweep had a table")


def test_another_thread_runs_meanwhile() -> None:
    """With so long an interval, nothing forces this thread to give up the lock."""
    solver, go, seen = epsim.Solver(TANGLE), threading.Event(), []
    in_call = True
    other = threading.Thread(target=lambda: (go.wait(), seen.append(in_call)))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(200):
            with pytest.raises(epsim.TimedOut):
                solver.all_distances(algorithm="exact", threads=1, timeout=0.05)
            if seen:
                break
        in_call = False
    finally:
        sys.setswitchinterval(interval)
    other.join()
    assert seen == [True]


def test_progress_reaches_tqdm_and_may_end_the_call() -> None:
    class Bar(tqdm):  # type: ignore[type-arg,misc,unused-ignore]
        def update(self, n: Any = 1) -> None:
            super().update(n)
            if self.n > n:
                raise Enough

    screen = io.StringIO()
    with Bar(file=screen, desc="mine") as bar, pytest.raises(Enough):
        epsim.all_distances(TANGLE, progress=bar, **ENDLESS)
    assert f"mine: {bar.n}it" in screen.getvalue() and f"{bar.postfix}]" in screen.getvalue()
    with pytest.raises(TypeError, match=r"tqdm\(\)"):
        epsim.all_distances(TANGLE, **ENDLESS | {"progress": tqdm})


@pytest.mark.parametrize("method", ["reset", "push", "add_state", "all_related"])
def test_a_callback_cannot_use_the_busy_solver(method: str) -> None:
    solver = epsim.Solver(TANGLE)
    with pytest.raises(epsim.BadInput, match="progress|callback"):
        solver.all_distances(progress=lambda *_: getattr(solver, method)(), **ENDLESS)
    assert solver.check(0, (0, 0)) and not solver.check(0, (0, 1))


def test_a_callback_cannot_use_the_busy_kantorovich_solver() -> None:
    solver = epsim.KantorovichSolver(TANGLE)
    with pytest.raises(epsim.BadInput, match="progress|callback"):
        solver.all_distances(progress=lambda *_: solver.distance((0, 1)), threads=1)
    assert solver.distance((0, 0)).upper == 0


# The callback is a dictionary's method, so only the compiled module can notice the signal.
CHILD = """
import signal, threading, time
import epsim
from small_models import tangle
signal.signal(signal.SIGINT, signal.default_int_handler)
solver, reports = epsim.Solver(tangle()), {}
def announce():
    while not reports:
        time.sleep(0.01)
    print("running", flush=True)
threading.Thread(target=announce, daemon=True).start()
try:
    solver.all_distances(algorithm="exact", threads=2, progress=reports.__setitem__)
except KeyboardInterrupt:
    print("stopped", solver.check(0, (0, 0)), solver.check(0, (0, 1)))
"""


def test_ctrl_c_stops_a_call_and_leaves_the_solver_usable() -> None:
    paths = os.pathsep.join([str(Path(__file__).parent), *map(os.path.abspath, sys.path)])
    with subprocess.Popen([sys.executable, "-B", "-c", CHILD], stdout=subprocess.PIPE, text=True,
                          env=os.environ | {"PYTHONPATH": paths}) as child:
        try:
            assert child.stdout and child.stdout.readline() == "running\n"
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[0] == "stopped True False\n"
        finally:
            child.kill()
