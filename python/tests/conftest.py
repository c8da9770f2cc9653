"""The tests run against the installed package. KMPS_TOOL names the tool that they compare it with."""

import json
import os
import random
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests/compat/data"
TAG = ROOT / "examples-c/data/tag.pfa"


@pytest.fixture
def tool():
    """Runs a command on some lines of input, and gives its rows."""

    def run(*arguments, lines=()):
        command = [os.environ["KMPS_TOOL"], "--json", *map(str, arguments)]
        text = "".join(f"{line}\n" for line in lines)
        done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return [json.loads(line) for line in done.stdout.splitlines()]

    return run


def random_texts(letters, count, length, seed=1):
    generator = random.Random(seed)
    return ["".join(generator.choices(letters, k=length)) for _ in range(count)]


def logps(rows):
    return pytest.approx([float(row["logp"]) for row in rows], rel=1e-9)
