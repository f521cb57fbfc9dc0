import json
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from pesquisa.extraction import Extractor
from pesquisa.linguistics import Analyzer, PesquisaError, PesquisaWarning
from pesquisa.linguistics.parsing import Combinations, Grammar
from pesquisa.linguistics.treebank import read_conllu

EXAMPLES = Path(__file__).parents[2] / "examples" / "parsing"
ATTACHMENT = EXAMPLES / "attachment.pcfg"
AMBIGUOUS = "la niña ve el perro con un telescopio"
PHRASES = """
    O -> subject:SN @SV
    SV -> @V object:SN | @SV SP | @'<AUX>' '<ADJ>' | @'<AUX>' SV
    SN -> '<DET>' @'<NOUN>' | '<PER>' | '<ORG>' | @SN SP
    V -> '<VERB>'
    SP -> {}
"""


def relations(text, resources=None):
    analysis = Analyzer("es", stages=["syntax"], resources=resources).analyze(["Nada.", text])
    forms, found = [analysis.vocabulary.strings[form] for form in analysis.words.form], analysis.relations
    assert sorted(found.head) == list(found.head)
    return {(forms[head], forms[dependent]) for head, dependent in zip(found.head, found.dependent, strict=True)}


@pytest.fixture
def resources(tmp_path):
    def write(grammar, name="parser.cfg"):
        (tmp_path / "own" / "es").mkdir(parents=True, exist_ok=True)
        (tmp_path / "own" / "es" / name).write_text(grammar, "utf-8")
        return tmp_path / "own"

    return write


@pytest.mark.parametrize(("encoding", "end"), [("utf-8", "\n"), ("latin-1", "\r\n"), ("utf-16", "\r")])
def test_a_count_for_every_line(cli, tmp_path, encoding, end):
    lines = [AMBIGUOUS, "la niña ve el gato", "", "la niña ve", "la " * 10, "La NIÑA ve un perro"]
    (tmp_path / "in.txt").write_text("\n".join(lines) + "\n", encoding, newline=end)
    (tmp_path / "g.txt").write_text(ATTACHMENT.read_text("utf-8"), encoding, newline=end)
    done = cli("parse", tmp_path / "in.txt", "--grammar", tmp_path / "g.txt", "--count", "--algorithm", "glr")
    assert (done.status, done.out.split()) == (0, ["2", "0", "0", "0", "0", "1"])
    assert done.err == f"warning: {tmp_path / 'in.txt'}:2: the grammar has no word 'gato'. Add a rule for it.\n"
    done = cli("parse", tmp_path / "in.txt", "--grammar", ATTACHMENT, "--count", "--max-words", 9)
    assert (done.status, done.out.split()[4:]) == (2, ["?", "1"])
    assert "in.txt:5: this sentence has 10 words, and the limit is 9" in done.err


def test_the_formats(cli, tmp_path):
    def printed(*options):
        return cli("parse", "--grammar", ATTACHMENT, "--text", AMBIGUOUS, *options).out

    trees = [str(tree) for tree in Grammar.load(ATTACHMENT).parse(AMBIGUOUS)]
    assert [line.partition("\t")[0] for line in printed("-k", 0).split("\n")] == [*trees, "", ""]
    found = json.loads(printed("--format", "json"))
    assert (found["count"], [tree["tree"] for tree in found["trees"]]) == (2, trees[:1])
    (tmp_path / "out.conllu").write_text(printed("--format", "conllu", "-k", 2, "--lang", "es"), "utf-8")
    heads = [[word.head for word in sentence.words] for sentence in read_conllu(tmp_path / "out.conllu")]
    assert heads == [[2, 3, 0, 5, 3, 3, 8, 6], [2, 3, 0, 5, 3, 5, 8, 6]]
    drawn = ElementTree.fromstring(printed("--format", "svg"))
    words = sorted((int(text.get("x")), text.text) for text in drawn if text.get("font-style"))
    assert " ".join(word for _, word in words) == AMBIGUOUS


def test_a_word_stays_text_in_a_drawing():
    [tree] = Grammar.from_text("S[F='<i>'] -> '<any>'").parse(["<script>&\x01"])
    texts = [node.text for node in ElementTree.fromstring(tree.svg()).iter() if node.text and node.text.strip()]
    assert texts == ["S", "S[F='<i>']", "<script>&\ufffd"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--algorithm", "dvh"], "Use one of: earley"),
        (["--format", "meaning"], "has no meaning"),
        (["--combinations"], "need a language"),
        (["--grammar", "nowhere.cfg"], "nowhere.cfg: it cannot be read"),
        (["--grammar", EXAMPLES / "resources" / "es" / "parser.cfg"], "Give --lang"),
    ],
)
def test_bad_options(cli, options, message):
    done = cli("parse", "--grammar", ATTACHMENT, "--text", AMBIGUOUS, *options)
    assert done.status == 2 and message in done.err


def test_the_grammar_command(cli, tmp_path):
    trees, learned, again = tmp_path / "trees.txt", tmp_path / "a.pcfg", tmp_path / "b.pcfg"
    trees.write_text("(S (NP (N dogs)) (VP (V bark)))\n(S (NP (N cats)) (VP (V see) (NP (N dogs))))\n" * 2)
    (tmp_path / "text.txt").write_text("cats bark\n")
    assert cli("grammar", "estimate", trees, "--output", trees).status == 2
    assert cli("grammar", "estimate", trees, "--plain", "--output", learned).status == 0
    assert "f1\t1.0000" in cli("grammar", "score", learned, trees).out
    assert cli("grammar", "reestimate", learned, tmp_path / "text.txt", "--output", again).status == 0
    assert Grammar.load(again).parse("cats bark").log_probability() == pytest.approx(0, abs=1e-3)
    assert "wrapping trees: envolvente" in cli("grammar", "show", EXAMPLES / "mostly-tig.tag").out


def test_the_parsers_are_loaded_only_on_request():
    script = """
import sys
from pesquisa.linguistics import parsing
assert [name for name in sys.modules if "parsing." in name] == []
parsing.Grammar.from_text("S -> 'a'").parse("a").count()
assert not {"numpy", "pesquisa.linguistics.parsing.unification"} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize("phrase", ["@'<ADP>' SN", "'<ADP>' @SN"])
def test_pairs_join_content_words_whichever_is_the_head(resources, phrase):
    own = resources(PHRASES.format(phrase))
    assert relations("El agua del río es fría.", own) == {("agua", "río"), ("agua", "fría")}
    wanted = {("comprado", "Banco"), ("Banco", "Central"), ("comprado", "casa"), ("casa", "plaza")}
    assert relations("El presidente no vino. Banco Central ha comprado la casa de la plaza.", own) >= wanted
    assert ("vino", "presidente") in relations("El presidente no vino.", own)


def test_combinations_learned_with_a_grammar_choose_among_its_trees(resources):
    own, text = resources(PHRASES.format("@'<ADP>' SN")), "El niño corta la carne con un cuchillo."
    grammar = Grammar.load(own / "es" / "parser.cfg")
    assert ("carne", "cuchillo") in relations(text, own) or Combinations.of("es")
    foods = "tarta", "fruta", "cuerda", "tela", "madera"
    for texts, head in (
        ([f"El niño corta la {food} con un cuchillo." for food in foods], "corta"),
        ([f"El niño {verb} la carne con un cuchillo." for verb in ("compra", "vende", "mira", "lleva")], "carne"),
    ):
        weights = Combinations.learn(texts, "es", grammar=grammar)
        [tree] = grammar.parse(text, lang="es").best(combinations=weights)
        assert [str(above) for above, word, _ in tree.dependencies() if word.text == "con"] == [head]
        (own / "es" / "models").mkdir(exist_ok=True)
        weights.save(own / "es" / "models" / "combinations")
        assert (head, "cuchillo") in relations(text, own)


def test_an_index_takes_its_pairs_from_the_grammar_and_keeps_it(cli, tmp_path):
    own = shutil.copytree(EXAMPLES / "resources", tmp_path / "own")
    assert cli("index", EXAMPLES / "reports.jsonl", "--index", tmp_path / "idx", "--resources", own).status == 0
    shutil.rmtree(own)

    def found(query):
        done = cli("search", query, "--index", tmp_path / "idx", "--layers", "pair", "--steps", "none", "--json")
        return sorted(hit["id"] for hit in json.loads(done.out)["hits"])

    assert found("junta de la bomba") == ["r1"]
    assert found("cambio de juntas") == ["r1", "r2"]


def test_a_sentence_past_the_limit_falls_back_with_a_warning(resources):
    with pytest.warns(PesquisaWarning, match="not used on 'El agua de el río de'.*limit is 150"):
        assert ("agua", "río") in relations(
            "El agua" + " del río" * 60 + " es fría.", resources(PHRASES.format("@'<ADP>' SN"))
        )


def test_a_broken_or_second_grammar_in_the_resources_is_told_at_once(resources):
    with pytest.raises(PesquisaError, match=r"parser\.cfg:1:3"):
        Analyzer("es", resources=resources("O 'a'"))
    with pytest.raises(PesquisaError, match="is a grammar too"):
        Analyzer("es", resources=resources("o --> [a].", "parser.dcg"))


def test_a_grammar_fills_slots_and_the_cascade_takes_the_rest():
    extractor = Extractor(EXAMPLES / "orders", "es")
    text = "Enviar a Marta Gil 20 tornillos largos y 3 tuercas antes del 5 de mayo. Luis Pardo encargó arandelas."
    [templates, []] = extractor.extract([text, ""])
    assert [[(fill.rule, fill.text) for _, fill in template.fills()] for template in templates] == [
        [("formulario", fill) for fill in ("Marta Gil", "20", "tornillos largos", "5 de mayo")],
        [("formulario", fill) for fill in ("Marta Gil", "3", "tuercas", "5 de mayo")],
        [("encargo", "Luis Pardo"), ("encargo", "arandelas")],
    ]
    assert all(text[fill.start : fill.end] == fill.text for template in templates for _, fill in template.fills())
    assert "did not fire: the grammar has no word 'encargó'" in extractor.explain(text)
    assert extractor.test() == []


def test_a_parse_replaces_the_cascade_s_events_and_a_pack_needs_nothing_else(tmp_path):
    (tmp_path / "g.tag").write_text("t: (O que:SN↓ (SV '<VERB>' quien:SN↓))\nn: (SN '<DET>' @'<NOUN>')")
    rules = 'template t\n    quien\n    que\ngrammar g -> t = "g.tag"\n'
    for more in "", "event e -> t\n    verb comprar\n    subject = quien\n    object = que\n":
        (tmp_path / "es.rules").write_text(rules + more)
        [[template]] = Extractor(tmp_path, "es").extract(["La casa compró el banco."])
        assert [(name, fill.text) for name, fill in template.fills()] == [("quien", "el banco"), ("que", "La casa")]
    for wrong, message in (rules.replace("g.tag", "h.tag"), "no file"), (rules.replace("qu", "k"), "no role named"):
        (tmp_path / "es.rules").write_text(wrong)
        with pytest.raises(PesquisaError, match=f"es.rules:4.*{message}"):
            Extractor(tmp_path, "es")


def test_a_sentence_typed_in_an_ascii_locale(cli):
    garbled = AMBIGUOUS.encode().decode("ascii", "surrogateescape")
    assert cli("parse", "--grammar", ATTACHMENT, "--text", garbled, "--count").out == "2\n"
