from typing import Annotated

from typer import Option

from .. import options


def main(index: options.IndexFolder, dimensions: Annotated[int, Option(min=1)] = 150) -> None:
    """Fit latent semantic indexing, for `--steps lsi`. Later changes to the index keep it up to date."""
    from ...indexes import Index

    target = Index(index)
    target.fit_lsi(dimensions)
    fitted = target.statistics()["lsi"]
    print(f"Fitted LSI for {' and '.join(fitted)}." if fitted else "Too few words recur in this index to fit LSI.")
