import pickle

import pytest

from gudhi_weighted.phrases import Phrase, joined, message_of, spelt


def as_flag(name, value):
    return f"--{name} {value}".strip()


def test_a_phrase_reads_as_python_and_can_be_spelt_again():
    phrase = Phrase("lower {max_edge_length}, or use {complex:cech} with {weighting:lcm}")
    assert phrase == "lower max_edge_length, or use CechComplex with weighting='lcm'"
    assert spelt(phrase, as_flag) == "lower --max_edge_length, or use --complex cech with --weighting lcm"


@pytest.mark.parametrize("written", ["max_edge_length", "{max_edge_length}", "{", "{}"])
def test_what_a_user_wrote_is_never_an_argument(written):
    assert spelt(Phrase("no label {}; see {label}", written), as_flag) == f"no label {written}; see --label"
    assert spelt(ValueError(written), as_flag) == written


def test_phrases_within_phrases():
    both = joined(" and ", [Phrase("give {seed}"), "wait"])
    assert both == "give seed and wait"
    assert spelt(both, as_flag) == "give --seed and wait"
    assert joined(" and ", []) == ""


def test_an_error_keeps_its_phrase_through_a_pickle():
    error = pickle.loads(pickle.dumps(ValueError(Phrase("{} is above {bound}", 7))))
    assert str(error) == "7 is above bound"
    assert spelt(error, as_flag) == "7 is above --bound"
    assert message_of(OSError(2, "gone")) == "[Errno 2] gone"
