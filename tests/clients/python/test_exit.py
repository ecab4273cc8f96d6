"""The interpreter exits quietly, whatever a daemon thread is doing in the compiled module."""
import os
import subprocess
import sys

import pytest

# The finalizer keeps the exiting interpreter alive until the thread has asked for its lock.
SCRIPT = """
import epsim, fractions, sys, threading, time
from small_models import tangle
model = tangle()
table = epsim.all_distances(epsim.generate_random(1, states=30))
inside = threading.Event()
def dawdle(*_):
    inside.set()
    while True:
        time.sleep(0.01)
class Slow(fractions.Fraction):
    numerator = property(dawdle)
class Finalizer:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)
def work():
    while True:
        {call}
threading.Thread(target=work, daemon=True).start()
assert inside.wait(50)
time.sleep(0.05)
sys.finalizer = Finalizer()
"""


@pytest.mark.parametrize("call", [
    pytest.param("inside.set(); epsim.generate_random(1, states=20000)", id="returning"),
    pytest.param("inside.set(); epsim.all_distances(model, algorithm='exact', threads=2)",
                 id="polling"),
    pytest.param("epsim.all_distances(model, algorithm='exact', progress=dawdle)", id="reporting"),
    pytest.param("epsim.OnDemand(0, dawdle).whole()", id="exploring"),
    pytest.param("epsim.Builder().add_state(rewards={'r': Slow(1)})", id="taking a number"),
    pytest.param("fractions.Fraction = dawdle; model.rounding", id="giving a number"),
    pytest.param("fractions.Fraction.__hash__ = dawdle; table.histogram()", id="hashing"),
    pytest.param("epsim._errors.error_of = dawdle; epsim.parse('?')", id="raising")])
def test_a_daemon_thread_in_a_call(call):
    paths = os.pathsep.join([os.path.dirname(__file__), *map(os.path.abspath, sys.path)])
    done = subprocess.run(
        [sys.executable, "-B", "-c", SCRIPT.format(call=call)], capture_output=True, text=True,
        env=os.environ | {"PYTHONPATH": paths}, timeout=60)
    assert (done.returncode, done.stderr) == (0, "")
