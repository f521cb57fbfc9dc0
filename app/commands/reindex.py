from .. import options
from ..cluster import cluster
from ..progress import progress


def main(
    index: options.IndexFolder,
    profile: options.Profile = None,
    resources: options.Resources = None,
    workers: options.Workers = None,
    memory: options.Memory = 512,
    scheduler: options.Scheduler = None,
) -> None:
    """Analyse an index's stored documents again: with new models, another profile or other resources."""
    from ...indexes import Index

    with cluster(scheduler, workers) as (executor, count), progress("Reindexing", len(Index(index))) as advance:
        target = Index(index, profile=profile, resources=resources, workers=count, memory=memory, executor=executor)
        done = target.reindex(progress=advance)
    print(f"Reindexed {options.counted(done, 'document')}.")
