"""The most that one request may ask for. docs/service.md lists these."""

from ...search.queries import LONGEST_QUERY

LARGEST_BODY = 64 << 20  # bytes, of documents to add
LARGEST_SMALL_BODY = 16 << 20  # of any other request
LARGEST_HEAD = 12 * LONGEST_QUERY + (64 << 10)  # the longest query, percent-encoded, and the headers
MOST_HITS = 1_000
DEEPEST_PAGE = 1_000_000
MOST_REPEATS = 200  # of a parameter such as `filter`
MOST_DOCUMENTS = 100_000
DEEPEST_FIELDS = 20
LONGEST_TEXT = 1_000_000  # characters, to analyse or extract from
LONGEST_RULES = 200_000
EXTRACTION_SECONDS = 30
MOST_TOPICS = 10_000
