from .. import options
from ..progress import progress


def main(
    index: options.IndexFolder,
    profile: options.Profile = None,
    resources: options.Resources = None,
    workers: options.Workers = None,
    memory: options.Memory = 512,
) -> None:
    """Analyse an index's stored documents again: with new models, another profile or other resources."""
    from ...indexes import Index

    target = Index(index, profile=profile, resources=resources, workers=options.worker_count(workers), memory=memory)
    with progress("Reindexing", len(target)) as advance:
        count = target.reindex(progress=advance)
    print(f"Reindexed {options.counted(count, 'document')}.")
