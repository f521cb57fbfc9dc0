"""The typed requests and answers. Hits, changes and evaluations are the Python API's own dataclasses."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from ...extraction.templates import Template
from ...search import Ranking
from ...search.queries import LONGEST_QUERY
from ..options import ranking_of
from . import limits

Lang = Literal["es", "en"]
LangOrAuto = Literal["auto", "es", "en"]
Query = Annotated[str, Field(max_length=LONGEST_QUERY)]
Text = Annotated[str, Field(max_length=limits.LONGEST_TEXT)]


def _repeated(description: str) -> Any:
    return Field([], max_length=limits.MOST_REPEATS, description=f"{description} May be repeated.")


class Strict(BaseModel):
    """A misspelt name is refused, where ignoring it would answer another question."""

    model_config = ConfigDict(extra="forbid")


class SearchOptions(Strict):
    """Named and written as the options of `pesquisa search`."""

    model: str | None = Field(None, description="boolean, tfidf, bim, bm25, ql or dfr; or the default ranking.")
    layers: str | None = Field(None, description="Only these layers, such as `lemma,family`.")
    steps: str | None = Field(None, description="Any of `proximity,lsi,feedback`; or `none`.")
    param: list[str] = _repeated("A model's parameter, such as `k1=0.9`.")
    weight: list[str] = _repeated("Of a layer or a step, such as `pair=0.5`.")
    syntax: bool = Field(False, description="Read AND, OR, NOT, quotes, * and field: as operators.")
    query_lang: Lang | None = Field(None, description="The query's language, if not the documents'.")
    filter: list[str] = _repeated("Such as `type=law` or `year>=2010`.")

    def keywords(self, usual: Ranking) -> dict[str, Any]:
        """For the searcher's methods. What the request gives overrides the service's `usual` ranking."""
        given = ranking_of(None, self.model, self.param, self.layers, self.steps, self.weight)
        ranking = replace(
            usual,
            parameters={**usual.parameters, **given.parameters},
            weights={**usual.weights, **given.weights},
            **{name: value for name in ("model", "layers", "steps") if (value := getattr(given, name)) is not None},
        )
        return {"ranking": ranking, "syntax": self.syntax, "query_lang": self.query_lang, "filters": self.filter}


class _Page(Strict):
    q: Query = Field("", description="Free text. May be left out with `like`.")
    k: int = Field(10, ge=1, le=limits.MOST_HITS, description="How many hits.")
    offset: int = Field(0, ge=0, le=limits.DEEPEST_PAGE, description="How many hits to pass over.")


class Search(SearchOptions, _Page):
    facet: list[str] = _repeated("A field whose values to count.")
    explain: bool = Field(False, description="Give what each score is made of.")
    relevant: list[str] = _repeated("The id of a good hit, for feedback.")
    nonrelevant: list[str] = _repeated("The id of a bad hit.")
    like: list[str] = _repeated("The id of a document to find more like.")


class StoredDocument(Strict):
    id: str = Field(min_length=1, coerce_numbers_to_str=True)
    text: str
    title: str = ""
    fields: dict[str, Any] = Field({}, description="Any other values, to search, filter or count by name.")


class NewDocuments(Strict):
    documents: list[StoredDocument] = Field(
        max_length=limits.MOST_DOCUMENTS,
        examples=[[{"id": "faro", "title": "El faro", "text": "Restauran el faro.", "fields": {"year": 2024}}]],
    )
    lang: LangOrAuto = "auto"

    @field_validator("documents")
    @classmethod
    def _sound(cls, documents: list[StoredDocument]) -> list[StoredDocument]:
        seen: set[str] = set()
        for document in documents:
            if document.id in seen:
                raise ValueError(f"the id '{document.id[:100]}' comes twice")
            seen.add(document.id)
            level: list[Any] = [document.fields]
            for _ in range(limits.DEEPEST_FIELDS):
                values = (value for item in level for value in (item.values() if isinstance(item, dict) else item))
                if not (level := [value for value in values if isinstance(value, dict | list)]):
                    break
            else:
                raise ValueError(f"the fields of '{document.id[:100]}' nest over {limits.DEEPEST_FIELDS} deep")
        return documents


class Health(BaseModel):
    status: Literal["ok"]
    version: str
    documents: int
    commit: int = Field(description="Grows with every change to the index.")
    languages: dict[str, int]
    layers: list[str]
    fields: list[str]
    writable: bool


class Judged(SearchOptions):
    """Either `topics`, to search this index for, or a finished `run`."""

    qrels: dict[str, dict[str, Annotated[int, Field(ge=-1000, le=1000)]]] = Field(description="Grades by topic and id.")
    topics: dict[str, Query] | None = Field(None, max_length=limits.MOST_TOPICS, description="Queries by topic.")
    run: dict[str, dict[str, Annotated[float, Field(allow_inf_nan=False)]]] | None = Field(
        None, description="Scores by topic and id."
    )
    measures: list[str] = Field(["official"], max_length=limits.MOST_REPEATS, description="By trec_eval's names.")
    k: int = Field(1000, ge=1, le=limits.MOST_HITS, description="Documents to retrieve for each topic.")
    level: int = Field(1, ge=0, le=1000, description="The lowest grade that is relevant.")

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"topics": {"1": "ampliar el puerto"}, "qrels": {"1": {"es-puerto": 1}}, "measures": ["map"]}]
        }
    )

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.topics is None) == (self.run is None):
            raise ValueError("give either topics or a run")
        return self


class Measured(BaseModel):
    summary: dict[str, int | float | str]
    topics: dict[str, dict[str, int | float | str]]
    unanswered: list[str] = Field(description="Judged topics without any hit. They count as zero.")
    unjudged: list[str] = Field(description="Topics without judgements. They are left out.")


class Passage(Strict):
    text: Text = Field(examples=["La alcaldesa inauguró el puente. Después dimitió."])
    lang: LangOrAuto = "auto"


class AnalysedWord(BaseModel):
    form: str
    start: int = Field(description="In Unicode code points. The words of `del` share their offsets.")
    end: int
    lemma: str
    guessed: bool = Field(description="The lemma is not the lexicon's.")
    upos: str
    feats: str
    family: str
    sense: str = Field(description="A key of `senses`, or empty.")
    confidence: float
    antecedent: int | None = Field(description="The word that this one, or its dropped subject, stands for.")


class Span(BaseModel):
    """The words `start:end`."""

    start: int
    end: int
    label: str = ""
    value: str = ""


class Pair(BaseModel):
    head: int
    dependent: int
    label: str


class Sense(BaseModel):
    lemmas: list[str]
    gloss: str


class Analysed(BaseModel):
    """Everything refers to words by their place in `words`."""

    lang: Lang
    words: list[AnalysedWord]
    sentences: list[Span]
    chunks: list[Span]
    names: list[Span]
    amounts: list[Span]
    pairs: list[Pair]
    senses: dict[str, Sense]


class Extract(Passage):
    """Either the name of a `pack`, or `rules`."""

    pack: str | None = Field(None, max_length=200, description="One of those that /api/packs lists.")
    rules: str | None = Field(None, max_length=limits.LONGEST_RULES, description="The text of a rule file.")

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"text": "Acme Corp bought Zenith Inc.", "pack": "acquisitions"}]}
    )

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.pack is None) == (self.rules is None):
            raise ValueError("give either a pack or rules")
        return self


class Extracted(BaseModel):
    lang: Lang
    templates: list[Template]


class Pack(BaseModel):
    name: str
    lang: Lang
    rules: str = Field(description="As one text, to edit and send to /api/extract.")
    example: str = Field(description="A text to try it on, if the pack has one.")
