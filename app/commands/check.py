from .. import options


def main(index: options.IndexFolder) -> None:
    """Verify every byte of an index against its checksums."""
    from ...indexes import Index

    target = Index(index)
    target.check()
    print(f"{index} is sound: {options.counted(len(target), 'document')}.")
