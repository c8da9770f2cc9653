"""Each job gives what the tool gives, or what a sum over all paths does."""

import gzip
import itertools
import json
import math

import kmps
import pytest
from conftest import DATA, TAG, logps, random_texts

PAUTOMAC = "I: (state)\n\t(0) 1.0\nF: (state)\n\t(0) 0.5\nS: (state,symbol)\n\t(0,0) 1.0\nT: (state,symbol,state)\n\t(0,0,0) 1.0\n"


@pytest.mark.filterwarnings("ignore::kmps.InputWarning")
@pytest.mark.parametrize("name", ["tag.pfa", "mixed.pfa", "words.arpa", "pairs.pcfg", "motif.meme"])
def test_a_file_scores_and_samples_as_in_the_tool(tool, name):
    model = kmps.Model(DATA / name)
    texts = model.sample(20, seed=3)
    assert texts == [row["string"] for row in tool("sample", DATA / name, "-n20", "--seed=3")]
    texts = [text for text in texts if text]
    assert model.score(texts) == logps(tool("score", DATA / name, lines=texts))
    best, rows = model.consensus(3), tool("consensus", DATA / name, "--top=3")
    assert [(found.string, found.bound) for found in best] == [(r["string"], None) for r in rows]
    assert [found.logp for found in best] == logps(rows)


def test_the_other_formats_open(tmp_path):
    tag, expected = kmps.Model(TAG), pytest.approx(math.log(0.9 * 0.8 * 0.4))
    tag.save(tmp_path / "tag.fst", "openfst")
    tag.save_image(tmp_path / "tag.kmps")
    (tmp_path / "tag.gz").write_bytes(gzip.compress(TAG.read_bytes()))
    for name in ["tag.fst", "tag.kmps", "tag.gz"]:
        assert kmps.Model(tmp_path / name).score("GATTCAGG") == expected
    assert kmps.Model.parse(PAUTOMAC).score("0") == pytest.approx(math.log(0.25))
    words = kmps.Model.parse("cat 3\ncot 1\n", format="list")
    assert words.score("cat") == pytest.approx(math.log(0.75))
    motifs = kmps.Model(DATA / "motifs.jaspar")
    assert (len(motifs.motifs), motifs.states, motifs.alphabet) == (2, None, list("ACGT"))
    assert kmps.Model(DATA / "motifs.jaspar", motif=motifs.motifs[1]).motifs == motifs.motifs[1:]


def test_a_dfa_restricts_a_model(tmp_path):
    model = kmps.Model.parse("alphabet a b\ninitial s 1\narc s a s 1/2\narc s b s 1/4\nfinal s 1/4")
    (tmp_path / "a.dfa").write_text("dfa\nalphabet a b\ninitial 0\narc 0 a 0\nfinal 0\n")
    scores = model.restrict(tmp_path / "a.dfa").score(["aa", "ab"])
    assert scores == pytest.approx([math.log(1 / 16), -math.inf])


def test_a_transducer_translates(tool):
    found = kmps.Model(DATA / "swap.pft").translate("aab", top=3)
    rows = tool("translate", DATA / "swap.pft", "--top=3", lines=["aab"])
    assert [one.string for one in found] == [row["string"] for row in rows]
    assert [one.logp for one in found] == logps(rows)


@pytest.mark.parametrize("part", ["prefix", "suffix", "infix"])
def test_parts_score(tool, part):
    texts = ["GAT", "AGG", "TCAC", "G"]
    rows = tool("score", TAG, f"--{part}", lines=texts)
    assert kmps.Model(TAG).score(texts, part=part) == logps(rows)


@pytest.mark.parametrize(
    ("path", "options", "flags"),
    [
        (TAG, {"threshold": 0.01}, ["-p0.01"]),
        (TAG, {"threshold": 0.001, "min_length": 9}, ["-p0.001", "--min-length=9"]),
        (DATA / "motifs.jaspar", {"threshold": 0.01}, ["-p0.01"]),
        (DATA / "motifs.jaspar", {"pvalue": 0.01}, ["--pvalue=0.01"]),
    ],
)
@pytest.mark.filterwarnings("ignore::kmps.InputWarning")
def test_scan(tool, path, options, flags):
    text = "TTGATTCACAGG".join(random_texts("ACGT", 5, 300)) + "CCTGTGAATC"
    scanner = kmps.Model(path).scanner(both_strands=True, **options)
    matches, rows = scanner.scan(text), tool("scan", path, "--both-strands", *flags, lines=[text])
    assert {match.strand for match in matches} == {"+", "-"}
    assert [(m.start, m.end, m.strand, m.motif) for m in matches] == [
        (row["start"], row["end"], row["strand"], row.get("motif")) for row in rows
    ]
    assert [match.logp for match in matches] == logps(rows)
    assert scanner.count([text, ""]) == [len(rows), 0]


def test_images_are_the_tools(tool, tmp_path):
    model, ours, theirs = kmps.Model(TAG), tmp_path / "ours", tmp_path / "theirs"
    tool("compile", TAG, "-o", theirs)
    assert model.to_image() == theirs.read_bytes()
    model.scanner(0.01, both_strands=True).save_image(ours)
    tool("compile", TAG, "-p0.01", "--both-strands", "-o", theirs)
    assert ours.read_bytes() == theirs.read_bytes()
    assert [match[:2] for match in kmps.Model(ours).scanner().scan("ACCTGAATC")] == [(1, 9)]
    with pytest.raises(kmps.Error, match="memory allows 100; raise memory"):
        model.scanner(0.01).save_image(ours, memory=100)
    assert ours.read_bytes() == theirs.read_bytes()


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, []),
        (
            {"metric": "levenshtein", "rank": "distance"},
            ["--metric=levenshtein", "--rank=distance"],
        ),
        (
            {"metric": "osa", "error_rate": 0.1},
            ["--metric=osa", "--rank=posterior", "--error-rate=0.1"],
        ),
    ],
)
def test_nearest(tool, options, flags):
    texts = ["GANTCACTGG", "GATTCAGG", "AGTTCAGG"]
    found = list(itertools.chain(*kmps.Model(TAG).nearest(texts, 2, top=3, **options)))
    rows = tool("nearest", TAG, "-k2", "--top=3", *flags, lines=texts)
    assert [(one.string, one.distance) for one in found] == [
        (r["string"], r["distance"]) for r in rows
    ]
    assert [one.logp for one in found] == logps(rows)
    assert [one.share for one in found] == pytest.approx([row.get("share") for row in rows])
    assert kmps.Model(TAG).nearest("CCCCCCCC", 1, **options) == []


def test_posteriors_are_sums_over_paths():
    hmm, symbols = json.loads((DATA / "hmm.json").read_text()), [0, 2, 1, 2]
    sums = [[0.0, 0.0] for _ in symbols]
    for path in itertools.product(range(2), repeat=len(symbols)):
        weight = hmm["startprob"][path[0]]
        weight *= math.prod(hmm["transmat"][a][b] for a, b in itertools.pairwise(path))
        weight *= math.prod(hmm["emissionprob"][a][b] for a, b in zip(path, symbols))
        for row, state in zip(sums, path):
            row[state] += weight
    model, total = kmps.Model(DATA / "hmm.json"), sum(sums[0])
    assert model.score("0 2 1 2") == pytest.approx(math.log(total))
    assert model.posteriors("0 2 1 2") == [pytest.approx([x / total for x in row]) for row in sums]
    with pytest.raises(kmps.Error, match="impossible"):
        kmps.Model(TAG).posteriors("AAA")


@pytest.mark.filterwarnings("ignore::kmps.InputWarning")
@pytest.mark.parametrize("kind", ["pst", "ngram", "hmm"])
def test_learn_and_fit_write_the_tools_models(tool, tmp_path, kind):
    texts, ours, theirs = kmps.Model(TAG).sample(60), tmp_path / "ours", tmp_path / "theirs"
    states = 3 if kind == "hmm" else 500
    kmps.learn(iter(texts), kind, max_states=states).save(ours)
    tool("learn", "--kind", kind, "--max-states", states, "-o", theirs, lines=texts)
    assert ours.read_text() == theirs.read_text()
    kmps.Model(ours).fit(texts[:30], iterations=3).save(tmp_path / "fitted")
    tool("fit", ours, "--iterations=3", "-o", theirs, lines=texts[:30])
    assert (tmp_path / "fitted").read_text() == theirs.read_text() != ours.read_text()
