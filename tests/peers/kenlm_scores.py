"""Usage: kenlm_scores.py MODEL.arpa < SENTENCES

Prints each sentence's number and the natural log of its probability.
"""

import math
import sys

import kenlm  # type: ignore[import-not-found]


def main() -> None:
    model = kenlm.Model(sys.argv[1])
    for number, line in enumerate(sys.stdin, 1):
        log = math.fsum(word[0] for word in model.full_scores(line))
        print(number, log * math.log(10), sep="\t")


if __name__ == "__main__":
    main()
