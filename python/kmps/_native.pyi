# One text is itself iterable, so each method's first overload takes precedence over its second.
# mypy: disable-error-code="overload-overlap"

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Literal, TypeAlias, TypedDict, final, overload

from typing_extensions import Self, Unpack

from kmps._results import Call, Candidate, Match, Neighbor, Record, Site

__all__ = ["Model", "Patterns", "Records", "Scanner", "__version__", "learn", "read"]
__version__: str

_Path: TypeAlias = str | PathLike[str]
_Text: TypeAlias = str | bytes | bytearray | Record
_Part: TypeAlias = Literal["whole", "prefix", "suffix", "infix"]
_Metric: TypeAlias = Literal["hamming", "levenshtein", "osa"]
_Rank: TypeAlias = Literal["probability", "distance"]
_Ends: TypeAlias = Literal["either", "start", "both"]
_Kind: TypeAlias = Literal["pst", "ngram", "ppta", "em", "hmm", "merge", "best"]

class _ReadOptions(TypedDict, total=False):
    format: str | None
    normalize: bool
    drop_tiny: bool
    spelling: Literal["characters", "tokens"] | None
    isymbols: _Path | None
    acceptor: bool | None
    labels: Literal["names", "numbers"] | None
    epsilon: str | None
    weights_as: Literal["costs", "scores", "probabilities"] | None
    remove_total_weight: bool
    motif: str | Sequence[str]
    pseudocount: float | None
    matrix: str | Sequence[str]

@final
class Model:
    def __new__(cls, path: _Path, **options: Unpack[_ReadOptions]) -> Self: ...
    @staticmethod
    def parse(contents: str | bytes | bytearray, **options: Unpack[_ReadOptions]) -> Model: ...
    @property
    def alphabet(self) -> list[str]: ...
    @property
    def states(self) -> int | None: ...
    @property
    def motifs(self) -> list[str]: ...
    @overload
    def score(self, texts: _Text, *, part: _Part = "whole") -> float: ...
    @overload
    def score(self, texts: Iterable[_Text], *, part: _Part = "whole") -> list[float]: ...
    @overload
    def posteriors(self, texts: _Text) -> list[list[float]]: ...
    @overload
    def posteriors(self, texts: Iterable[_Text]) -> list[list[list[float]]]: ...
    def scanner(
        self,
        threshold: float | None = None,
        *,
        pvalue: float | None = None,
        background: Sequence[float] | None = None,
        min_length: int | None = None,
        max_length: int | None = None,
        both_strands: bool = False,
    ) -> Scanner: ...
    @overload
    def nearest(
        self,
        texts: _Text,
        k: int,
        *,
        metric: _Metric = "hamming",
        top: int = 1,
        rank: _Rank = "probability",
        threshold: float | None = None,
        error_rate: float | None = None,
        indel_rate: float | None = None,
        budget: int | None = None,
        memory: int | None = None,
    ) -> list[Neighbor]: ...
    @overload
    def nearest(
        self,
        texts: Iterable[_Text],
        k: int,
        *,
        metric: _Metric = "hamming",
        top: int = 1,
        rank: _Rank = "probability",
        threshold: float | None = None,
        error_rate: float | None = None,
        indel_rate: float | None = None,
        budget: int | None = None,
        memory: int | None = None,
    ) -> list[list[Neighbor]]: ...
    def consensus(
        self,
        top: int | None = None,
        *,
        threshold: float | None = None,
        min_length: int = 0,
        max_length: int | None = None,
        budget: int | None = None,
        memory: int | None = None,
    ) -> list[Candidate]: ...
    def sample(
        self, count: int = 1, *, seed: int = 0, min_length: int = 0, max_length: int | None = None
    ) -> list[str]: ...
    @overload
    def translate(self, texts: _Text, *, top: int = 1) -> list[Candidate]: ...
    @overload
    def translate(self, texts: Iterable[_Text], *, top: int = 1) -> list[list[Candidate]]: ...
    def fit(
        self,
        texts: _Text | Iterable[_Text],
        *,
        iterations: int | None = None,
        tolerance: float | None = None,
        prior: float | None = None,
        hold_out: int | None = None,
        threads: int | None = None,
    ) -> Model: ...
    def restrict(self, dfa: _Path) -> Model: ...
    def save(
        self, path: _Path, format: Literal["pfa", "openfst", "dot", "hmm"] = "pfa"
    ) -> None: ...
    def save_image(self, path: _Path) -> None: ...
    def to_image(self) -> bytes: ...

@final
class Scanner:
    @overload
    def scan(self, texts: _Text) -> list[Match]: ...
    @overload
    def scan(self, texts: Iterable[_Text]) -> list[list[Match]]: ...
    @overload
    def count(self, texts: _Text) -> int: ...
    @overload
    def count(self, texts: Iterable[_Text]) -> list[int]: ...
    def save_image(self, path: _Path, *, memory: int | None = None) -> None: ...

@final
class Patterns:
    def __new__(
        cls,
        source: _Path | Mapping[str, str],
        *,
        errors: Sequence[float] | None = None,
        background: Sequence[float] | None = None,
        both_strands: bool = False,
        partial: Literal["ends", "anywhere"] | None = None,
        max_length: int | None = None,
        **options: Unpack[_ReadOptions],
    ) -> Self: ...
    @property
    def names(self) -> list[str]: ...
    @overload
    def find(
        self,
        reads: _Text,
        *,
        false_rate: float | None = None,
        bits: float | None = None,
        each: bool = False,
        qualities: bool = False,
    ) -> list[Site]: ...
    @overload
    def find(
        self,
        reads: Iterable[_Text],
        *,
        false_rate: float | None = None,
        bits: float | None = None,
        each: bool = False,
        qualities: bool = False,
    ) -> list[list[Site]]: ...
    @overload
    def demux(
        self,
        reads: _Text,
        *,
        window: int | None = None,
        confidence: float | None = None,
        ends: _Ends = "either",
        qualities: bool = False,
    ) -> Call: ...
    @overload
    def demux(
        self,
        reads: Iterable[_Text],
        *,
        window: int | None = None,
        confidence: float | None = None,
        ends: _Ends = "either",
        qualities: bool = False,
    ) -> list[Call]: ...
    def fit(
        self,
        reads: Iterable[_Text],
        *,
        max_reads: int = 10000,
        window: int | None = None,
        confidence: float | None = None,
        ends: _Ends = "either",
        qualities: bool = False,
    ) -> Patterns: ...
    def save(self, path: _Path) -> None: ...
    def save_image(self, path: _Path) -> None: ...
    def to_image(self) -> bytes: ...

@final
class Records:
    def __iter__(self) -> Self: ...
    def __next__(self) -> Record: ...

def learn(
    texts: _Text | Iterable[_Text],
    kind: _Kind = "pst",
    *,
    order: int | None = None,
    max_states: int | None = None,
    endless: bool = False,
    tokens: bool = False,
    alphabet: str | None = None,
    smoothing: float | None = None,
    seed: int = 0,
    iterations: int | None = None,
    effort: float | None = None,
    threads: int | None = None,
) -> Model: ...
def read(path: _Path) -> Records: ...
