"""Usage: hmmlearn_scores.py MODEL.json < STRINGS

Prints each string's number, its log probability, and that of its best path.
"""

import json
import sys
from pathlib import Path

import numpy as np
from hmmlearn.hmm import CategoricalHMM  # type: ignore[import-untyped]


def main() -> None:
    fields = json.loads(Path(sys.argv[1]).read_text())
    model = CategoricalHMM(n_components=len(fields["startprob"]))
    for name, values in fields.items():
        setattr(model, f"{name}_", np.array(values))
    for number, line in enumerate(sys.stdin, 1):
        string = np.array([[int(word)] for word in line.split()])
        print(number, model.score(string), model.decode(string)[0], sep="\t")


if __name__ == "__main__":
    main()
