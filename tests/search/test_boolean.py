import fnmatch
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nltk import edit_distance

from pesquisa.indexes import Document, Index
from pesquisa.linguistics import PesquisaError
from pesquisa.linguistics.vocabulary import fold
from pesquisa.search import Searcher


def matches(searcher, query, **options):
    return set(dict(searcher.run({"q": query}, ranking="boolean", **options))["q"])


def test_operators_follow_set_algebra(build, random_texts, nouns):
    texts, chance = random_texts(60), random.Random(3)
    searcher, everything = build(texts), set(texts)

    def expression(depth):
        if depth == 0 or chance.random() < 0.2:
            word = chance.choice([*nouns, "jirafa"])
            return word, {name for name, text in texts.items() if word in text.split()}
        (a, left), (b, right) = expression(depth - 1), expression(depth - 1)
        return chance.choice(
            [
                (f"({a} AND {b})", left & right),
                (f"({a} {b})", left & right),
                (f"({a} OR {b})", left | right),
                (f"(({a})OR({b}))", left | right),
                (f"({a} ANDNOT {b})", left - right),
                (f"({a} ANDMAYBE {b})", left),
                (f"({a} REQUIRE {b})", left & right),
                (f"({a} OR NOT {b} AND {a})", left),
                (f"NOT {a}", everything - left),
                (f"NOT NOT {a}", left),
            ]
        )

    for _ in range(150):
        query, expected = expression(3)
        assert matches(searcher, query) == expected, query
        assert set(dict(searcher.run({"q": query}, syntax=True))["q"]) == expected, query


def test_phrases_and_proximity_follow_a_scan(build, random_texts, nouns):
    texts, chance = random_texts(150), random.Random(4)
    searcher = build(texts)

    def ends(words, phrase, slop):
        places = [at for at, word in enumerate(words) if word == phrase[0]]
        for wanted in phrase[1:]:
            places = [at for at, word in enumerate(words) if word == wanted and any(0 < at - p <= slop for p in places)]
        return places

    for _ in range(80):
        phrase, slop = chance.choices([*nouns[:3], "de"], k=chance.randint(1, 4)), chance.randint(1, 4)
        expected = {name for name, text in texts.items() if ends(text.split(), phrase, slop)}
        assert matches(searcher, f'"{" ".join(phrase)}"~{slop}') == expected


def test_wildcards_and_fuzzy_terms_follow_their_oracles(build, nouns):
    searcher = build({word: word for word in nouns})
    for pattern in "l*", "*n", "t?gre", "*a*o*", "c*d", "q*z":
        assert matches(searcher, pattern) == {word for word in nouns if fnmatch.fnmatch(fold(word), pattern)}
    for typed, edits in ("tigr", 1), ("itgre", 1), ("sal", 1), ("trin", 2), ("lona", 3):
        near = {word for word in nouns if edit_distance(typed, fold(word), transpositions=True) <= edits}
        assert matches(searcher, f"{typed}~{edits}") == near


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    index = Index(tmp_path_factory.mktemp("library") / "index", profile="light")
    fields = [
        {"year": 1999, "Author Name": "Ana Gil", "tags": ["rojo vino", "tinto"], "date": "1999-05-01"},
        {"year": 2010, "Author Name": "Luis Paz", "place": {"city": "Vigo"}, "date": "2010-12-31"},
        {"year": 950, "open": True},
    ]
    titles, texts = ["Las casas", "Un caso", ""], ["rurales de Soria", "fue a las 10:30", "casas de campo y C++"]
    index.add(map(Document, "abc", texts, titles, fields), lang="es")
    return Searcher(index.path)


@pytest.mark.parametrize(
    ("query", "expected"),
    [("casa", "ac"), ("title:casa", "a"), ("author_name:gil", "a"), ('author_name:"luis paz"', "b"),
     ("place.city:vi*", "b"),
     ("year:[1000 TO 2010}", "a"), ("year:>=1999", "ab"), ("date:[2000 TO 2010]", "b"), ("id:c", "c"), ("lang:en", ""),
     ('"casas rurales"', ""), ('tags:"vino tinto"', ""), ('tags:"rojo vino"', "a"), ("10:30", "b"), ("C++", "c"),
     ("ser", "b"), ("*", "abc"), ("title:(casa OR caso)", "ab"), ("open:true", "c"), ("", ""), ("casa - soria", "a")],
)  # fmt: skip
def test_fields_and_odd_words(library, query, expected):
    assert matches(library, query) == set(expected)


def test_filters_and_facets(library):
    assert matches(library, "*", filters=["year>950", "year!=2010"]) == {"a"}
    assert matches(library, "*", filters=["year=950", "year=2010"]) == {"b", "c"}
    assert matches(library, "*", filters=["Author Name=Ana Gil"]) == {"a"}
    facets = library.search("casas", facets=["year", "tags", "lang"]).facets
    assert facets == {"year": {"1999": 1, "950": 1}, "tags": {"rojo vino": 1, "tinto": 1}, "lang": {"es": 2}}
    with pytest.raises(PesquisaError, match="unknown-field"):
        library.search("casas", filters=["yaer=1"])


def test_a_boost_reorders(build):
    searcher = build({"a": "sol", "b": "luna"})
    assert [searcher.search(query, syntax=True).hits[0].id for query in ("sol^3 OR luna", "sol OR luna^3")] == [
        "a",
        "b",
    ]


@pytest.mark.parametrize(
    ("query", "column"),
    [("sol AND", 5), ("OR sol", 1), ("a ANDNOT ANDNOT b", 10), ("(sol OR luna", 1), ("sol) luna", 4),
     ('sol "la luna', 5),
     ("sol ()", 5), ("sol autor:gil", 5), ("title: sol", 1), ("sol~9", 1), ("(" * 60 + "a" + ")" * 60, 51)],
)  # fmt: skip
def test_errors_point_at_the_column(library, query, column):
    with pytest.raises(PesquisaError, match=f"column {column} "):
        library.search(query, syntax=True)


PIECES = [
    "casa",
    "caso",
    "AND",
    "OR",
    "NOT",
    "ANDNOT",
    "TO",
    "title:",
    "year:",
    "~2",
    "^2",
    " ",
    " ",
    " ",
    *"()\"'*?[]{}<>=:~^/\\-",
]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join))
def test_any_query_gives_hits_or_our_error(library, query):
    assert {hit.id for hit in library.search(query).hits} <= set("abc")
    try:
        assert {hit.id for hit in library.search(query, syntax=True).hits} <= set("abc")
    except PesquisaError as error:
        assert error.code == "bad-query"
