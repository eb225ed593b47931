"""The four jobs that a build runs in order. They are separate runs because their partitions differ."""

from collections.abc import Callable, Iterator
from contextlib import closing

import dagster as dg

from dagster_project.assets import Assets
from spanrisk.pipeline.build import Build
from spanrisk.pipeline.graph import Graph
from spanrisk.pipeline.pipeline import Pipeline
from warehouse import transaction

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}  # the run's own log has it all
STAGES = {
    "ingest": "Reading the inventories",
    "features": "Cleaning bridges and finding archetypes",
    "studies": "Running the studies",
    "results": "Fitting, ranking, checking and publishing",
}


def stages_of(graph: Graph) -> dict[str, set[str]]:
    """Each job's nodes. Neither a step nor a call to dbt is split between two."""
    units = [*(set(step.table_names) for step in graph.steps), *map(set, graph.waves)]

    def reach(spread: Callable[[set[str]], set[str]], names: set[str]) -> set[str]:
        while (more := spread(names.union(*(unit for unit in units if unit & names)))) != names:
            names = more
        return names

    ingest = reach(graph.upstream, {step.name for step in graph.steps if step.is_by_inventory})
    sharded = {step.name for step in graph.steps if step.shard_by}
    needed = reach(graph.upstream, sharded)
    studies = needed & reach(graph.downstream, sharded)
    stages = ingest, needed - ingest - studies, studies, graph.parents.keys() - needed - ingest
    return dict(zip(STAGES, stages, strict=True))


def definitions_of(pipeline: Pipeline, *, is_locked: bool = False) -> dg.Definitions:
    """Unless the caller holds the lock, each run takes it, and loads what the workspace then remembers."""

    @dg.resource(description="The workspace, locked, with its inputs and settings.")
    def locked_pipeline() -> Iterator[Pipeline]:
        if is_locked:
            yield pipeline
            return
        with (
            transaction.writing(pipeline.workspace, wait=True),
            closing(Pipeline(Build.load(pipeline.workspace), pipeline.graph)) as current,
        ):
            current.forget_what_has_gone()
            yield current

    jobs = [
        dg.define_asset_job(
            name, dg.AssetSelection.assets(*sorted(nodes)), description=STAGES[name], config=QUIET
        )
        for name, nodes in stages_of(pipeline.graph).items()
    ]
    return dg.Definitions(
        Assets(pipeline).all(),
        jobs=jobs,
        resources={"pipeline": locked_pipeline},
        executor=dg.in_process_executor,
    )
