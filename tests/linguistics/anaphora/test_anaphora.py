import random
from functools import cache

import numpy as np
import pytest

from pesquisa.linguistics import Analyzer, PesquisaError
from pesquisa.linguistics.anaphora.gold import NOTHING, overlay, read_documents
from pesquisa.linguistics.anaphora.scoring import score_gap, score_links
from pesquisa.linguistics.anaphora.training import train
from pesquisa.linguistics.tables import write_tables

CASES = [
    ("es", "La alcaldesa llegó tarde. Después dimitió.", "dimitió>alcaldesa"),
    ("es", "La alcaldesa llegó tarde. El juez dimitió.", ""),
    ("es", "Ana abre la verja y la cierra tras de sí.", "la>verja cierra>Ana sí>Ana"),
    ("es", "Andrés es mi vecino. Él vive en el segundo piso.", "Él>Andrés"),
    ("es", "Ana vive con Paco y cocina para éste diariamente.", "cocina>Ana éste>Paco"),
    ("es", "Con Juan lo compré.", ""),
    ("es", "Los mineros protestaron. La policía los detuvo.", "los>mineros"),
    ("es", "María compró un libro para Luis y se lo dio.", "se>Luis lo>libro dio>María"),
    ("es", "Ana se lava. Se venden pisos.", "se>Ana"),
    ("es", "Ana salió. Llueve. Hay nubes. Hace mucho frío. Se vive bien. Es necesario que vengas.", ""),
    ("es", "Telefónica ganó más. La compañía anunció su plan.", "compañía>Telefónica su>compañía"),
    ("es", "El Banco Central Europeo subió los tipos. El BCE teme la inflación.", "BCE>Banco"),
    ("es", "José María Aznar habló ayer. Aznar dijo que no dimitirá.", "Aznar>Aznar dimitirá>Aznar"),
    ("en", "The senator spoke at noon. She resigned later.", "She>senator"),
    ("en", "John met Mary. He gave her his book.", "He>John her>Mary his>John"),
    ("en", "The train left. It rains. It is important to be on time. It seems that we are late.", ""),
    ("en", "The company bought a plant. It closed it in May.", "It>company it>plant"),
    ("en", "Mary hurt herself. The king himself came.", "herself>Mary himself>king"),
    ("en", "John saw him.", ""),
    ("en", "In his book, John Smith attacks the law.", "his>Smith"),
    ("en", "Boeing lost money. The company cut its staff.", "company>Boeing its>company"),
    ("en", "The World Health Organization warned us. The WHO said more.", "WHO>Organization"),
]

TREEBANK = """# newdoc id = {n}
# text = La reina llegó.
1\tLa\tel\tDET\t_\t_\t_\t_\t_\tEntity=(e{n}-person
2\treina\treina\tNOUN\t_\t_\t_\t_\t_\tEntity=e{n})
3\tllegó\tllegar\tVERB\t_\tPerson=3|VerbForm=Fin\t_\t_\t_\tSpaceAfter=No
4\t.\t.\tPUNCT\t_\t_\t_\t_\t_\t_

# text = Miró el mapa.
0.1\t_\t_\tPRON\t_\t_\t_\t_\t_\tEntity=(e{n}--ident)
1\tMiró\tmirar\tVERB\t_\tPerson=3|VerbForm=Fin\t_\t_\t_\t_
2\tel\tel\tDET\t_\t_\t_\t_\t_\t_
3\tmapa\tmapa\tNOUN\t_\t_\t_\t_\t_\tSpaceAfter=No
4\t.\t.\tPUNCT\t_\t_\t_\t_\t_\t_

"""


@cache
def analyzer(lang):
    return Analyzer(lang, stages=["anaphora"])


def links(analysis):
    forms = [analysis.vocabulary.strings[number] for number in analysis.words.form]
    return " ".join(f"{forms[at]}>{forms[to]}" for at, to in enumerate(analysis.antecedent) if to >= 0)


@pytest.mark.parametrize(("lang", "text", "expected"), CASES)
def test_links(lang, text, expected):
    assert links(analyzer(lang).analyze(text)) == expected


def test_a_chain_leads_to_the_first_mention():
    analysis = analyzer("en").analyze("Boeing lost money. The company cut its staff. Boeing recovered.")
    assert {at: int(first) for at, first in enumerate(analysis.chain) if first >= 0} == {0: 0, 5: 0, 7: 0, 10: 0}


@pytest.mark.parametrize("lang", ["es", "en"])
def test_any_text_gives_sound_columns_however_it_is_batched(lang):
    chance = random.Random(1)
    words = [word for code, text, _ in CASES if code == lang for word in text.split()] + list('(),;"ß\ud800')
    texts = [" ".join(chance.choices(words, k=chance.randrange(60))) for _ in range(150)]
    whole = analyzer(lang).analyze(texts)
    owners, linked = whole.words.owners(), np.flatnonzero(whole.antecedent >= 0)
    assert len(linked) > 50
    assert (owners[whole.antecedent[linked]] == owners[linked]).all()
    assert (whole.antecedent[linked] != linked).all()
    assert (whole.chain[linked] == whole.chain[whole.antecedent[linked]]).all()
    assert (whole.chain[whole.chain[linked]] == whole.chain[linked]).all()
    for number, text in enumerate(texts):
        first, last = whole.words.documents[number : number + 2]
        part = whole.antecedent[first:last]
        assert analyzer(lang).analyze(text).antecedent.tolist() == np.where(part < 0, -1, part - first).tolist()


@pytest.mark.parametrize("texts", [[], [""], ["", ".", ""], ["que " * 5000], ["él lo se dio , " * 3000], ["A" * 50000]])
def test_extreme_texts(texts):
    analysis = analyzer("es").analyze(texts)
    assert analysis.antecedent.tolist() == [-1] * len(analysis.words)


def test_a_users_cues_add_to_the_shipped_ones(tmp_path):
    text = "The abbess spoke. He left."
    (tmp_path / "en").mkdir()
    (tmp_path / "en" / "anaphora.txt").write_text("person feminine: abbess\n")
    assert links(analyzer("en").analyze(text)) == "He>abbess"
    assert links(Analyzer("en", stages=["anaphora"], resources=tmp_path).analyze(text)) == ""
    (tmp_path / "en" / "anaphora.txt").write_text("\nfemale: abbess\n")
    with pytest.raises(PesquisaError, match=r"anaphora\.txt:2.*bad-resources"):
        Analyzer("en", stages=["anaphora"], resources=tmp_path)


def test_a_foreign_model_is_refused(tmp_path):
    write_tables(tmp_path / "es" / "models" / "anaphora", {}, {"format": "other"})
    with pytest.raises(PesquisaError, match="bad-model"):
        Analyzer("es", stages=["anaphora"], resources=tmp_path)


def test_training_learns_from_a_treebank_and_is_repeatable(tmp_path):
    treebank = tmp_path / "train.conllu"
    treebank.write_text("".join(TREEBANK.format(n=n) for n in range(200)), "utf-8")
    models = [train("es", [treebank], tmp_path / name).read_bytes() for name in "ab"]
    assert models[0] == models[1]
    documents = read_documents(treebank, "es")[:1]
    analysis = Analyzer("es", stages=["anaphora"], resources=tmp_path / "a").analyze([documents[0].text])
    chains, wanted, kinds = overlay(documents, analysis)
    assert (chains[1], wanted[2], wanted[4], kinds[4]) == (0, NOTHING, 0, "zero")
    assert links(analysis) == "Miró>reina"
    assert score_links(documents, analysis) == {"zero": (1, 1, 1)}


@pytest.mark.parametrize(("name", "content"), [("a.conllu", ""), ("a.tsv", "Text\tA\nx\ty\n")])
def test_training_refuses_files_without_anaphors(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    with pytest.raises(PesquisaError, match="bad-treebank"):
        train("en", [tmp_path / name], tmp_path)


def test_accuracy_on_public_data(data):
    documents = read_documents(data / "treebanks/es_ancora/eval.conllu.gz", "es")
    scores = score_links(documents, analyzer("es").analyze([document.text for document in documents]))
    assert scores["zero"].recall > 65
    assert scores["pronoun"].recall > 55
    documents = read_documents(data / "treebanks/en_gap/eval.tsv.gz", "en")
    assert score_gap(documents, analyzer("en").analyze([document.text for document in documents])).f1 > 70
