"""Times hmmlearn's fit: `learn.py MODEL TEXT ITERATIONS` prints seconds and the last total log.

It uses the faster of hmmlearn's two implementations. Reading the text is left out of the time.
"""

import importlib
import json
import math
import sys
import time
from pathlib import Path


def main() -> None:
    model_file, text_file, iterations = sys.argv[1:]
    numpy = importlib.import_module("numpy")
    parameters = json.loads(Path(model_file).read_text())
    symbols = numpy.array(Path(text_file).read_text().split(), dtype=int).reshape(-1, 1)
    best, total = math.inf, 0.0
    for _ in range(3):
        model = importlib.import_module("hmmlearn.hmm").CategoricalHMM(
            n_components=len(parameters["startprob"]),
            implementation="scaling",
            n_iter=int(iterations),
            tol=-math.inf,
            init_params="",
        )
        for name, values in parameters.items():
            setattr(model, name + "_", numpy.array(values))
        began = time.perf_counter()
        model.fit(symbols)
        best = min(best, time.perf_counter() - began)
        total = model.monitor_.history[-1]
    print(best, total)


if __name__ == "__main__":
    main()
