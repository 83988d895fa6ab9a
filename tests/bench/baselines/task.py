"""What the Python baselines share: a task comes in as JSON, and a time and an answer go out."""

import json
import sys
import time
from pathlib import Path

import numpy as np


def values(span):
    return np.linspace(span["from"], span["to"], span["count"])


def perform(solve):
    task = json.loads(Path(sys.argv[1]).read_text())
    start = time.process_time()
    answer = solve(**task)
    print(time.process_time() - start, *map(float, answer))
