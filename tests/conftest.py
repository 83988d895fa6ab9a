"""Makes tests/support.py and the analysis package importable, from the source tree."""

import os
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
sys.path[:0] = [str(HERE), str(HERE.parent / "analysis")]
pytest.register_assert_rewrite("support")

if "QSWEEP_BUILD_DIR" in os.environ:
    os.environ.setdefault("QSWEEP_LIBRARY", os.environ["QSWEEP_BUILD_DIR"] + "/libqsweep.so")
