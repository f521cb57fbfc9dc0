import pickle

import pandas as pd
import pytest
from sklearn.compose import make_column_transformer
from sklearn.exceptions import NotFittedError
from sklearn.feature_extraction.text import CountVectorizer, TfidfTransformer
from sklearn.model_selection import GridSearchCV
from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import make_pipeline

from pesquisa.app.interop.sklearn import TermVectorizer
from pesquisa.linguistics import PesquisaError

TEXTS = ["Negocian hoy.", "La negociación sigue.", "Contaminan mucho.", "La contaminación sigue."]
LABELS = ["pacto", "pacto", "río", "río"]


def test_forms_are_counted_as_scikit_learn_counts_them(random_texts):
    texts = list(random_texts(1200).values())
    ours, theirs = TermVectorizer(layers=["form"], min_df=150), CountVectorizer(strip_accents="unicode", min_df=150)
    assert (ours.fit_transform(iter(texts)) != theirs.fit_transform(texts)).nnz == 0
    assert list(ours.get_feature_names_out()) == [f"form:{word}" for word in theirs.get_feature_names_out()]


def test_it_is_tuned_and_pickled_inside_a_pipeline():
    pipeline = make_pipeline(TermVectorizer("es"), TfidfTransformer(), MultinomialNB())
    search = GridSearchCV(pipeline, {"termvectorizer__layers": [("form",), ("family",)]}, cv=2).fit(TEXTS, LABELS)
    assert (search.best_params_, search.best_score_) == ({"termvectorizer__layers": ("family",)}, 1)
    restored = pickle.loads(pickle.dumps(search.best_estimator_))
    assert list(restored.predict(["contaminantes", "negociadores"])) == ["río", "pacto"]


def test_deeper_layers_in_a_column_of_a_frame():
    frame = pd.DataFrame({"text": ["They polluted the river in London.", "", "The pollution of rivers."]})
    columns = make_column_transformer((TermVectorizer("en", ["pair", "name", "sense"]), "text"), sparse_threshold=0)
    counts = pd.DataFrame(columns.fit_transform(frame), columns=columns.get_feature_names_out())
    assert list(counts.filter(regex="pair:pollut.* river").iloc[:, 0]) == [1, 0, 1]
    assert list(counts["termvectorizer__name:london"]) == [1, 0, 0]


def test_mistakes_are_refused():
    with pytest.raises(NotFittedError):
        TermVectorizer().transform(TEXTS)
    for texts in "one text", pd.DataFrame({"text": TEXTS}), ["sol", float("nan")]:
        with pytest.raises(PesquisaError, match="bad-document"):
            TermVectorizer().fit(texts)
    with pytest.raises(PesquisaError, match="'stem' is not a layer"):
        TermVectorizer(layers=["stem"]).fit(TEXTS)
