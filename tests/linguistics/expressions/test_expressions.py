import random
from datetime import date
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pesquisa.linguistics.analyzer import Analyzer
from pesquisa.linguistics.errors import PesquisaError
from pesquisa.linguistics.expressions.dates import resolve_date
from pesquisa.linguistics.tags import ENTITIES, UPOS


@cache
def analyzer(lang):
    return Analyzer(lang, stages=["expressions"])


def found(analysis, column="amounts"):
    spans, words, labels = getattr(analysis, column), analysis.words, ENTITIES if column == "amounts" else UPOS
    texts = [analysis.texts[owner] for owner in words.owners()[spans.start]]
    return [
        (text[words.start[start] : words.end[end - 1]], labels[label], analysis.vocabulary.strings[value])
        for text, start, end, label, value in zip(texts, spans.start, spans.end, spans.label, spans.value, strict=True)
    ]


def with_list(folder, text, lang="es"):
    (folder / lang).mkdir(exist_ok=True)
    (folder / lang / "amounts.txt").write_text(text, "utf-8")
    return Analyzer(lang, stages=["expressions"], resources=folder)


AMOUNTS = """
es Vinieron [dos mil trescientas cuarenta y una] personas. NUMBER 2341
es Son [tres millones y medio] de votos. NUMBER 3500000
es Son [dos mil quinientos millones] de votos. NUMBER 2500000000
es Hay [4 mil 755] casos. NUMBER 4755
es Mide [tres coma catorce] en total. NUMBER 3.14
es Da [1.234,50] en total. NUMBER 1234.5
es Da [1,234.50] en total. NUMBER 1234.5
es Da [1,234] en total. NUMBER 1.234
es Llegaron [1990] personas. NUMBER 1990
es Pagó [1,5 millones de dólares] por ella. MONEY 1500000 USD
es Pagó [medio millón de pesos mexicanos] por ella. MONEY 500000 MXN
es Pagó [US$5.000] por ella. MONEY 5000 USD
es Pagó [$ 2:500.000] por ella. MONEY 2500000 $
es Pagó [$ 2.500.00] por ella. MONEY 2500 $
es Pagó [tres euros con veinte céntimos] por ella. MONEY 3.2 EUR
es Subió un [3,5%] más. PERCENT 3.5%
es SUBIO UN [VEINTIDOS POR CIENTO] MAS. PERCENT 22%
es Corrió [10km] solo. QUANTITY 10 km
es Nació el [1º de mayo del 2001] aquí. DATE 2001-05-01
es Nació el [tres de enero de mil novecientos ochenta y dos] aquí. DATE 1982-01-03
es Nació el [3/4/1990] aquí. DATE 1990-04-03
es Nació el [2020-03-04] aquí. DATE 2020-03-04
es Nació en [1990] aquí. DATE 1990
es Llegó el [martes pasado] aquí. DATE <XXXX-WXX-2
es Llegó [hace tres días] aquí. DATE -P3D
es Llegará [mañana] por la mañana. DATE P1D
es Vivió en el [siglo XIX] aquí. DATE 18XX
es Llegó a las [ocho menos cuarto de la tarde]. TIME 19:45
es Llegó a las [doce y media de la noche]. TIME 00:30
es Llegó a las [16.49 horas]. TIME 16:49
en They sold [two hundred and twenty-one thousand] copies. NUMBER 221000
en They sold [1,234] copies. NUMBER 1234
en They sold [half a million] copies. NUMBER 500000
en Those [3] may leave. NUMBER 3
en It paid [83 mln dlrs] in cash. MONEY 83000000 USD
en It paid [$1.5bn] in cash. MONEY 1500000000 USD
en It paid [£3m] in cash. MONEY 3000000 GBP
en It paid [five million Canadian dollars] in cash. MONEY 5000000 CAD
en It yields [6-1/2 pct] now. PERCENT 6.5%
en It rose [three point two five percent] then. PERCENT 3.25%
en It lies [315 KM] east. QUANTITY 315 km
en SAN SALVADOR, [3 JAN 90] -- TEXT DATE 1990-01-03
en It began on [Jan. 3rd, 2004] there. DATE 2004-01-03
en It began on [3/4/1990] there. DATE 1990-03-04
en It began on [23/4/1990] there. DATE 1990-04-23
en It began on the [twenty-first of May] there. DATE XXXX-05-21
en It began in the [1980s] there. DATE 198X
en It began [two weeks ago] there. DATE -P2W
en It began at [0630 GMT] there. TIME 06:30
en It began at [12:05 a.m.] there. TIME 00:05
en It began at [3pm] there. TIME 15:00
"""


@pytest.mark.parametrize("case", AMOUNTS.strip().split("\n"))
def test_amounts_get_their_span_label_and_value(case):
    label = next(name for name in ENTITIES[5:] if f" {name} " in case)
    text, value = case[3:].split(f" {label} ")
    span = text[text.index("[") + 1 : text.index("]")]
    assert found(analyzer(case[:2]).analyze(text.replace("[", "").replace("]", ""))) == [(span, label, value)]


@pytest.mark.parametrize(
    ("lang", "text"),
    [("es", "Julio vio una casa en Santo Domingo por la mañana."), ("en", "No one may march for a second term.")],
)
def test_lookalikes_are_left_alone(lang, text):
    assert found(analyzer(lang).analyze(text)) == []


def test_an_impossible_day_is_no_date():
    assert [value for *_, value in found(analyzer("es").analyze("el 29 de febrero de 2023"))] == ["XXXX-02-29", "2023"]
    assert [value for *_, value in found(analyzer("es").analyze("el 30 de febrero"))] == ["30", "XXXX-02"]


def test_fixed_expressions_depend_on_their_neighbours():
    text = "Sin embargo, a pesar del frío vino al menos él. Llovió sobre todo el país, sobre todo aquí."
    assert found(analyzer("es").analyze(text), "fixed") == [
        ("Sin embargo", "ADV", "sin embargo"),
        ("a pesar del", "ADP", "a pesar de"),
        ("al menos", "ADV", "al menos"),
        ("sobre todo", "ADV", "sobre todo"),
    ]
    assert found(analyzer("es").analyze("las parejas de hecho"), "fixed") == []


def spelled(number):
    small = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen"
    if number < 20:
        return f"{small} seventeen eighteen nineteen".split()[number]
    if number < 100:
        tens = ["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"][number // 10 - 2]
        return tens + (f"-{spelled(number % 10)}" if number % 10 else "")
    scale, name = next(s for s in ((10**6, "million"), (1000, "thousand"), (100, "hundred")) if s[0] <= number)
    return f"{spelled(number // scale)} {name}" + (f" {spelled(number % scale)}" if number % scale else "")


def test_spelled_and_grouped_numbers_are_read_back():
    chance = random.Random(1)
    numbers = [chance.randrange(10 ** chance.randint(1, 9)) for _ in range(300)] + [1_000_005, 2_000_300]
    for lang, write in (("en", spelled), ("en", "{:,}".format), ("es", lambda n: f"{n:,}".replace(",", "."))):
        analysis = analyzer(lang).analyze([write(number) for number in numbers])
        assert [value for *_, value in found(analysis)] == [str(number) for number in numbers]


@given(st.dates(date(1000, 1, 1), date(2199, 1, 1)))
def test_written_dates_are_read_back(day):
    analysis = analyzer("en").analyze([day.strftime(style) for style in ("%A, %B %d, %Y", "%d %b %Y", "%m/%d/%Y")])
    assert [value for *_, value in found(analysis)] == [day.isoformat()] * 3


WORDS = "el de del mayo 3 30 1990 0 1/0 2:000.000 ½ ² ٣ # 1..31 mil y medio coma euros $ % a pesar las 15:30 - . hace"


@given(st.lists(st.lists(st.sampled_from([*WORDS.split(), "9" * 5000]), max_size=12).map(" ".join), max_size=5))
def test_batching_changes_nothing_and_spans_stay_apart(texts):
    together = analyzer("es").analyze(texts)
    for column in ("amounts", "fixed"):
        assert found(together, column) == [row for text in texts for row in found(analyzer("es").analyze(text), column)]
    covered = [
        w for s in (together.amounts, together.fixed) for a, b in zip(s.start, s.end, strict=True) for w in range(a, b)
    ]
    assert len(covered) == len(set(covered))


def test_a_user_adds_words_and_overrides_values(tmp_path):
    own = with_list(tmp_path, "<unit> = fanegas=fanega\n<currency-sign> = $=UYU\nADV = a trancas y barrancas\n")
    analysis = own.analyze("Vendió a trancas y barrancas tres fanegas por $ 20.")
    assert [value for *_, value in found(analysis) + found(analysis, "fixed")] == [
        "3 fanega",
        "20 UYU",
        "a trancas y barrancas",
    ]


@pytest.mark.parametrize(
    "line",
    ["sin embargo", "ADVERB = a b", "ADV = (a b", "ADV = a |", "ADV = <nope>", "ADV = a?", "ADV = a ; near b",
     "ADV = a ; after NUON", "ADV = <x>\n<x> = a <x>", "MONEY = <number> duros", "<unit> = leguas", "<2-9> = par=dos"],
)  # fmt: skip
def test_a_bad_line_is_refused_with_its_place(tmp_path, line):
    with pytest.raises(PesquisaError) as caught:
        with_list(tmp_path, f"# mine\n{line}\n")
    assert (caught.value.code, caught.value.place) == ("bad-expression", f"{tmp_path / 'es' / 'amounts.txt'}:2")


def test_any_line_loads_or_is_refused(tmp_path):
    chance, items, refused = random.Random(2), ["(", ")", "|", "?", ";", "=", "a", "3", "#", "<day>", "after", "x=/"], 0
    for _ in range(40):
        line = f"{chance.choice(['DATE', 'ADV', '<day>', '<number>'])} = {' '.join(chance.choices(items, k=3))}"
        try:
            with_list(tmp_path, line).analyze("a 3 x de mayo 3 a 3")
        except PesquisaError:
            refused += 1
    assert 0 < refused < 40


@pytest.mark.parametrize(
    ("value", "future", "expected"),
    [("-P1D", None, "1990-01-02"), ("-P1M", None, "1989-12"), ("P1Y", None, "1991"), ("-P1W", None, "1989-W52"),
     ("XXXX-12-30", None, "1989-12-30"), ("XXXX-12-30", True, "1990-12-30"), ("XXXX-02", False, "1989-02"),
     ("XXXX-WXX-3", False, "1990-01-03"), ("<XXXX-WXX-3", None, "1989-12-27"), (">XXXX-XX-02", None, "1990-02-02"),
     ("XXXX-02-29", False, "1988-02-29"), ("1975-03", None, "1975-03"), ("-P9999Y", None, "-P9999Y")],
)  # fmt: skip
def test_dates_are_placed_by_the_day_of_writing(value, future, expected):
    assert resolve_date(value, date(1990, 1, 3), future=future) == expected
