from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from citenet.topics.vocabulary import Vocabulary, learn_vocabulary
from citenet.topics.words import split_words


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"K\"ahler and K{\"a}hler and Kähler", "kahler and kahler and kahler"),
        (r"$\alpha$ corrections in $AdS_5$", "corrections in ads"),
        ("D3-branes, $p$-branes and the h-index", "d-branes , p-branes and the h-index"),
        ("Non-linear anti-de Sitter", "nonlinear anti de sitter"),
        ("<jats:p>Rock &amp; <i>roll</i></jats:p>", "rock roll"),
        ("if x < y and y > z", "if x y and y z"),
        ("Results hold. (C) 2011 Some Press. All rights reserved.", "results hold ."),
        ("see https://example.org/tides or hep-th/9999999", "see . or ."),
        ("Приливы и отливы", "приливы и отливы"),
    ],
)
def test_words(text, words):
    assert split_words(text) == words.split()


@given(st.text())
def test_any_text_splits_into_single_words(text):
    assert all(word and " " not in word for word in split_words(text))


def counted(vocabulary, text):
    row = vocabulary.count([text]).toarray()[0]
    return {term: n for term, n in zip(vocabulary.terms, row, strict=True) if n}


def test_phrases_are_kept_and_plurals_folded():
    texts = ["Black holes radiate.", "A black hole and physics.", "Matrices of a matrix."] * 10
    vocabulary, counts = learn_vocabulary([*texts, *["Tides rise.", "Winds, waves."] * 20])
    assert counted(vocabulary, "Physics of black holes, the matrices") == {
        "black hole": 1,
        "matrix": 1,
        "physics": 1,
    }
    assert (counts[:30] != vocabulary.count(texts)).nnz == 0


TERMS = ["red", "green", "blue", "green blue", "red green", "blue red"]


@given(st.lists(st.lists(st.sampled_from(["red", "green", "blue", "the", "."])), min_size=1))
def test_counting_matches_a_plain_loop(papers):
    vocabulary = Vocabulary(TERMS, {})
    found = vocabulary.count([" ".join(words) for words in papers]).toarray()
    for words, row in zip(papers, found, strict=True):
        words = list(words)
        for phrase in TERMS[3:]:
            for i in range(len(words) - 1):
                if [words[i], words[i + 1]] == phrase.split():
                    words[i], words[i + 1] = phrase, ""
        assert row.tolist() == [Counter(words)[term] for term in TERMS]
