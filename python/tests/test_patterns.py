"""Patterns give the tool's sites, calls and rates, on reads whose barcodes are known."""

import random

import kmps
import pytest
from conftest import random_texts

FLANK = "AAGGTTAACC"
KIT = {f"bc{n}": FLANK + code + FLANK[::-1] for n, code in enumerate(random_texts("ACGT", 4, 24))}


@pytest.fixture
def run(tmp_path):
    """A kit's file, and one of reads. Each read is named by its barcode, and has one wrong base."""
    generator, kit, reads = random.Random(2), tmp_path / "kit.fa", tmp_path / "reads.fq"
    kit.write_text("".join(f">{name}\n{bases}\n" for name, bases in KIT.items()))
    with reads.open("w") as out:
        for body in random_texts("ACGT", 60, 200, seed=3):
            name, place = generator.choice([*KIT, "none"]), generator.randrange(44)
            text = list("TCA" + KIT.get(name, "") + body)
            text[place] = "ACGT"["ACGT".index(text[place]) - 1]
            qualities = "".join(generator.choices("+5?", k=len(text)))
            out.write(f"@{name}\n{''.join(text)}\n+\n{qualities}\n")
    return kit, reads


@pytest.mark.parametrize("qualities", [False, True])
def test_demux_and_find(tool, run, qualities):
    kit, reads = run
    flags, records = ["--qualities"] * qualities, list(kmps.read(reads))
    calls = kmps.Patterns(kit).demux(kmps.read(reads), qualities=qualities)
    assert [call.pattern or "none" for call in calls] == [record.name for record in records]
    rows = tool("demux", kit, reads, *flags)
    assert [call.status for call in calls] == [row["status"] for row in rows]
    assert [call.bits for call in calls] == pytest.approx([row["bits"] for row in rows], abs=0.02)

    patterns = kmps.Patterns(KIT, both_strands=True)
    by_read = patterns.find(records, qualities=qualities)
    assert [len(sites) for sites in by_read] == [record.name != "none" for record in records]
    rows = tool("find", kit, reads, "--both-strands", *flags)
    assert [site[:3] for sites in by_read for site in sites] == [
        (r["start"], r["end"], r["pattern"]) for r in rows
    ]
    assert [site[:3] for site in patterns.find(records[7], qualities=qualities)] == [
        s[:3] for s in by_read[7]
    ]


def test_fitted_patterns_are_the_tools_and_open_again(tool, run, tmp_path):
    kit, reads = run
    fitted = kmps.Patterns(kit).fit(kmps.read(reads))
    fitted.save(tmp_path / "ours")
    tool("fit", kit, reads, "-o", tmp_path / "theirs")
    assert (tmp_path / "ours").read_text() == (tmp_path / "theirs").read_text()
    fitted.save_image(tmp_path / "image")
    for name in ["ours", "image"]:
        again = kmps.Patterns(tmp_path / name)
        assert again.names == list(KIT)
        assert again.demux(KIT["bc2"] + "ACGT" * 50).pattern == "bc2"


def test_a_hmmer_profile_opens(tmp_path):
    bases, moves = KIT["bc0"], "0.02 4.6 4.6 0.69315 0.69315 0.69315 0.69315"
    inserts = "1.38629 " * 4
    lines = ["HMMER3/f [3.3]", "NAME one", f"LENG {len(bases)}", "ALPH DNA", "HMM A C G T"]
    lines += ["m->m m->i m->d i->m i->i d->m d->d", inserts, moves]
    for column, base in enumerate(bases, 1):
        costs = " ".join("0.03046" if letter == base else "4.60517" for letter in "ACGT")
        lines += [f"{column} {costs} - - - - -", inserts, moves]
    (tmp_path / "one.hmm").write_text("\n".join([*lines, "//\n"]))
    sites = kmps.Patterns(tmp_path / "one.hmm").find("CCC" + bases + "CCC")
    assert [site[:3] for site in sites] == [(3, 47, "one")]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: kmps.Patterns({}), "no patterns"),
        (lambda: kmps.Patterns({"a b": "ACGT"}), "one word"),
        (lambda: kmps.Patterns({"a": "AC\n>b\nGT"}), "only letters"),
        (lambda: kmps.Patterns({"a": "ACGT"}).find("ACGT"), "too short.*raise false_rate"),
        (lambda: kmps.Patterns(KIT).demux("ACGT", qualities=True), "records that have qualities"),
        (
            lambda: kmps.Patterns(KIT).find(kmps.Record("r", "ACGT", "II"), qualities=True),
            "4 symbols and 2",
        ),
        (lambda: kmps.Patterns(KIT).fit([]), "nothing to learn"),
    ],
)
def test_faults_are_named(call, cause):
    with pytest.raises(kmps.Error, match=cause):
        call()
