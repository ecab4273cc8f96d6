"""A model as the text of a .pa file, which keeps all but its rounding."""
from __future__ import annotations

import os
import tempfile

from . import _core
from ._options import Limits, native


def source_of(model: _core.Model) -> bytes:
    with tempfile.TemporaryDirectory(prefix="epsim-") as folder:
        path = os.path.join(folder, "model.pa")
        model.write(path, {})
        with open(path, "rb") as file:
            return file.read()


def model_of(source: bytes) -> _core.Model:
    """Drops the warnings, which are about slips in files that people write."""
    options = native({}, Limits, format="pa", numbers="literal")
    return _core.read(None, source.decode(errors="surrogateescape"), options)[0]
