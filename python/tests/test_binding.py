"""What is Python's own: batches, threads, lifetimes, errors, warnings and docstrings."""

import gc
import inspect
import logging
import math
import os
import pickle
import resource
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import kmps
import pytest
from conftest import DATA, TAG, random_texts

COIN = "alphabet a b\ninitial s 1\narc s a s 1/2\narc s b s 1/4\nfinal s 1/4"


def test_a_batch_is_any_iterable_of_any_texts():
    model, texts = kmps.Model.parse(COIN), random_texts("ab", 3000, 12)
    expected = [math.log(0.5 ** text.count("a") * 0.25 ** (text.count("b") + 1)) for text in texts]
    assert model.score(text for text in texts) == pytest.approx(expected)
    kinds = ["ab", b"ab", bytearray(b"ab"), kmps.Record("name", "ab")]
    assert model.score(kinds) == [model.score(text) for text in kinds] == [model.score("ab")] * 4
    assert model.score([]) == []
    assert model.score(("", "c")) == pytest.approx([math.log(0.25), -math.inf])
    for wrong in [7, None, ["ab", 7], kmps.Record("name", None)]:
        with pytest.raises(TypeError):
            model.score(wrong)


def test_text_that_is_not_ascii_comes_back_whole():
    for text in ["naïve", "a\udcffb"]:
        model = kmps.learn([text], "ppta")
        assert model.consensus()[0].string == text
        assert model.score(text) == 0


def test_threads_share_a_model_and_a_scanner_outlives_it():
    model, texts = kmps.Model(TAG), kmps.Model(TAG).sample(50)
    scanner = model.scanner(0.01)
    expected = kmps.Model(TAG).nearest(texts, 1, top=2)
    with ThreadPoolExecutor(4) as pool:
        assert (
            list(pool.map(lambda _, model=model: model.nearest(texts, 1, top=2), range(8)))
            == [expected] * 8
        )
    del model
    gc.collect()
    assert scanner.count("GATTCAGG") == 1


def test_the_gil_is_released(tmp_path):
    # The open blocks in Rust until another thread of Python writes. A held GIL would end in the alarm.
    os.mkfifo(tmp_path / "pipe")
    writer = threading.Timer(0.1, (tmp_path / "pipe").write_text, [COIN])
    signal.alarm(30)
    writer.start()
    assert kmps.Model(tmp_path / "pipe").states == 1
    signal.alarm(0)


def test_an_endless_batch_can_be_interrupted():
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
    with pytest.raises(KeyboardInterrupt):
        kmps.Model.parse(COIN).score(iter(("ab" * 500).__str__, None))
    signal.signal(signal.SIGVTALRM, previous)


def test_a_batch_leaves_the_cycle_collector_as_it_was():
    model = kmps.Model.parse(COIN)
    model.score(["ab"])
    assert gc.isenabled()
    gc.disable()
    try:
        model.score(["ab"])
        assert not gc.isenabled()
    finally:
        gc.enable()


def test_memory_is_given_back():
    def reserved():
        with open("/proc/self/statm") as statm:
            return int(statm.read().split()[0]) * resource.getpagesize()

    before = reserved()
    for _ in range(20):
        model = kmps.Model(TAG)
        model.nearest("GATTCAGG", 1)
        model.scanner(0.01).save_image(os.devnull)
    assert reserved() - before > 1 << 29
    del model
    assert reserved() - before < 1 << 28


def test_a_model_and_its_results_are_pickled():
    model = kmps.Model(TAG)
    best = model.consensus(2)
    assert (
        pickle.loads(pickle.dumps(model)).consensus(2) == pickle.loads(pickle.dumps(best)) == best
    )


def test_the_log_becomes_warnings(caplog):
    with pytest.warns(kmps.InputWarning, match="; normalize scales them") as caught:
        kmps.Model.parse("alphabet a\ninitial s 1\nfinal s 1/2")
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(kmps.InputWarning, match="tokens, with blanks between"):
        assert kmps.Model(DATA / "hmm.json").score("0212") == -math.inf
    with caplog.at_level(logging.INFO, "kmps"):
        kmps.Model(DATA / "motif.meme").scanner(pvalue=0.1)
    assert "threshold: log-odds" in caplog.text


def test_an_unfinished_search_says_so():
    with pytest.warns(kmps.InexactWarning):
        best = kmps.Model(DATA / "hmm.json").consensus(min_length=40, budget=1)
    assert best[0].bound >= best[0].logp


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda _: kmps.Model.parse("alphabet a\ninitial s x"), "line 2"),
        (lambda _: kmps.Model.parse(COIN, format="fst2"), "choices are pfa, image"),
        (lambda _: kmps.Model(DATA / "motifs.jaspar").score("A"), "choose it with motif"),
        (lambda _: kmps.Model(DATA / "pairs.pcfg").nearest("ab", 1), "is a grammar"),
        (lambda _: kmps.Model(DATA / "motif.meme", pseudocount=-1), "pseudocount|count"),
        (lambda _: kmps.Model(DATA / "motif.meme").scanner(pvalue=2), "P-value"),
        (lambda _: kmps.learn([]), "no |empty"),
        (lambda model: model.scanner(), "needs threshold"),
        (lambda model: model.scanner(math.nan), "threshold"),
        (lambda model: model.nearest("ab", 1, metric="edit"), "choices are hamming"),
        (lambda model: model.nearest([], 1, top=0), "top must be above 0"),
        (lambda model: model.sample(2**62), "out of memory"),
        (lambda model: model.sample(min_length=3, max_length=2), "min_length is above max_length"),
        (lambda model: model.translate("ab"), "needs a transducer"),
    ],
)
def test_faults_are_named(call, cause):
    with pytest.raises(kmps.Error, match=cause):
        call(kmps.Model.parse(COIN))


def test_pythons_own_errors(tmp_path):
    for opener in [kmps.Model, kmps.Patterns, kmps.read]:
        with pytest.raises(FileNotFoundError):
            opener(tmp_path / "absent")
    with pytest.raises(TypeError, match="normalise"):
        kmps.Model(TAG, normalise=True)


def test_the_records_before_a_fault_are_read(tmp_path):
    (tmp_path / "cut.fq").write_text("@one x\nACGT\n+\nIIII\n@two\nACGT\n+\nII\n")
    records = kmps.read(tmp_path / "cut.fq")
    assert next(records) == ("one", "ACGT", "IIII")
    with pytest.raises(kmps.Error, match="cut.fq"):
        next(records)
    assert list(records) == []


def test_everything_has_a_docstring():
    classes = [kmps.Model, kmps.Scanner, kmps.Patterns]
    members = [member for one in classes for name, member in vars(one).items() if name[0] != "_"]
    names = [name for name in kmps.__all__ if name[0] != "_"]
    assert all(inspect.getdoc(one) for one in members + [getattr(kmps, name) for name in names])
