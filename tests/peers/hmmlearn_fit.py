"""Usage: hmmlearn_fit.py MODEL.json ITERATIONS < STRINGS

Prints, as JSON, the posteriors under the model, and its parameters after so many iterations.
"""

import json
import sys
from pathlib import Path

import numpy as np
from hmmlearn.hmm import CategoricalHMM  # type: ignore[import-untyped]


def main() -> None:
    fields = json.loads(Path(sys.argv[1]).read_text())
    model = CategoricalHMM(
        n_components=len(fields["startprob"]),
        n_features=len(fields["emissionprob"][0]),
        n_iter=int(sys.argv[2]),
        tol=-np.inf,
        init_params="",
    )
    for name, values in fields.items():
        setattr(model, f"{name}_", np.array(values))
    strings = [[int(word) for word in line.split()] for line in sys.stdin]
    symbols, lengths = np.concatenate(strings).reshape(-1, 1), list(map(len, strings))
    result = {"posteriors": model.predict_proba(symbols, lengths).tolist()}
    model.fit(symbols, lengths)
    result.update({name: getattr(model, f"{name}_").tolist() for name in fields})
    json.dump(result, sys.stdout)


if __name__ == "__main__":
    main()
