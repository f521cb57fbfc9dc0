from .. import options
from ..progress import progress


def main(index: options.IndexFolder) -> None:
    """Rewrite an index as one segment, without its deleted documents."""
    from ...indexes import Index

    target = Index(index)
    with progress("Merging", len(target)) as advance:
        target.merge(progress=advance)
    print(f"Merged {options.counted(len(target), 'document')}.")
