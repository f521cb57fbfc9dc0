import json
from typing import Any

from .. import options


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {count:,}" for name, count in value.items())
    if isinstance(value, list):
        return ", ".join(value)
    return f"{value:,}" if type(value) is int else str(value).lower()


def main(index: options.IndexFolder, as_json: options.AsJson = False) -> None:
    """Print an index's documents, terms, fields, size and analysis."""
    from ...indexes import Index

    statistics = Index(index).statistics()
    if as_json:
        print(json.dumps(statistics, ensure_ascii=False))
        return
    for name, value in statistics.items():
        print(f"{name.replace('_', ' '):15}{_shown(value) or '-'}")
