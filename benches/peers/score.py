"""Times a peer's scoring: `score.py hmmlearn|KenLM MODEL TEXT` prints seconds and the total log.

Reading and encoding the text are left out of the time wherever the peer's interface allows.
"""

import importlib
import json
import math
import sys
import time
from collections.abc import Callable
from pathlib import Path


def hmmlearn_job(model_file: Path, lines: list[str]) -> Callable[[], float]:
    numpy = importlib.import_module("numpy")
    parameters = json.loads(model_file.read_text())
    model = importlib.import_module("hmmlearn.hmm").CategoricalHMM(
        n_components=len(parameters["startprob"]), implementation="scaling"
    )
    for name, values in parameters.items():
        setattr(model, name + "_", numpy.array(values))
    sequences = [numpy.array(line.split(), dtype=int).reshape(-1, 1) for line in lines]
    return lambda: sum(float(model.score(sequence)) for sequence in sequences)


def kenlm_job(model_file: Path, lines: list[str]) -> Callable[[], float]:
    kenlm = importlib.import_module("kenlm")
    config = kenlm.Config()
    config.show_progress = False
    model = kenlm.Model(str(model_file), config)
    # Bytes take KenLM's fastest call, which scores a whole sentence in C++.
    sentences = [line.encode() for line in lines]
    return lambda: math.log(10) * sum(map(float, map(model.score, sentences)))


def main() -> None:
    peer, model_file, text_file = sys.argv[1:]
    make_job = {"hmmlearn": hmmlearn_job, "KenLM": kenlm_job}[peer]
    job = make_job(Path(model_file), Path(text_file).read_text().splitlines())
    best, total = math.inf, 0.0
    for _ in range(7):
        began = time.perf_counter()
        total = job()
        best = min(best, time.perf_counter() - began)
    print(best, total)


if __name__ == "__main__":
    main()
