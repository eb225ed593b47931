"""Where the application reaches Dagster: it runs the assets that are out of date, and serves the UI."""

import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from tempfile import TemporaryDirectory

import dagster as dg

from dagster_project import journal, run_history
from dagster_project.jobs import QUIET, STAGES, definitions_of, stages_of
from dagster_project.ui import serve
from spanrisk.pipeline.build import Build
from spanrisk.pipeline.collector import lasting_objects
from spanrisk.pipeline.graph import Graph
from spanrisk.pipeline.messages import say
from spanrisk.pipeline.pipeline import Pipeline
from warehouse.errors import SpanRiskError
from warehouse.workspace import Store

__all__ = ["run", "serve"]


@contextmanager
def _recorded(workspace: Store) -> Iterator[dg.DagsterInstance]:
    with (
        TemporaryDirectory(dir=workspace.work) as scratch,
        dg.DagsterInstance.ephemeral(scratch, settings={"telemetry": {"enabled": False}}) as instance,
    ):
        entries = journal.entries_of(instance)
        try:
            yield instance
        finally:
            with suppress(OSError):  # a full disk is for the build to report
                journal.save(workspace, instance, entries)


def run(build: Build, *, is_urgent: bool = False) -> None:
    with warnings.catch_warnings(), _recorded(build.workspace) as instance:
        for category in (dg.BetaWarning, dg.PreviewWarning):
            warnings.simplefilter("ignore", category)
        with lasting_objects():
            pipeline = Pipeline(build, Graph.of(build.workspace), runs_everything=True)
            pipeline.forget_what_has_gone()
            pipeline.forget_incomplete()
            if is_urgent:
                pipeline.hold_stale_studies()
            definitions = definitions_of(pipeline, is_locked=True)
        run_history.register_partitions(instance, build.inputs)
        with closing(pipeline):
            for number, (name, nodes) in enumerate(stages_of(pipeline.graph).items(), start=1):
                if stale := set(filter(pipeline.is_stale, nodes)):
                    say(f"[{number}/{len(STAGES)}] {STAGES[name]}")
                    job = definitions.resolve_job_def(name)
                    _run_job(job, pipeline, instance, stale, is_whole=stale == nodes)


def _partition_range(pipeline: Pipeline, stale: set[str]) -> dict[str, str]:
    """From the first stale partition to the last."""
    steps = {pipeline.graph.step_of[name] for name in stale & pipeline.graph.step_of.keys()}
    names = [
        output.name for step in steps if step.is_by_inventory or step.shard_by for output in step.outputs
    ]
    if not names:
        return {}
    parts = sorted({part for name in names for part in pipeline.stale_parts(name)})
    parts = parts or list(pipeline.keys.parts(names[0]))[:1]  # an inventory was only removed
    return {"dagster/asset_partition_range_start": parts[0], "dagster/asset_partition_range_end": parts[-1]}


def _run_job(
    job: dg.JobDefinition,
    pipeline: Pipeline,
    instance: dg.DagsterInstance,
    stale: set[str],
    *,
    is_whole: bool,
) -> None:
    tags = _partition_range(pipeline, stale)
    selection = None if is_whole else list(map(dg.AssetKey, stale))
    try:
        result = job.execute_in_process(QUIET, instance=instance, tags=tags, asset_selection=selection)
    except dg.DagsterExecutionInterruptedError:
        raise SpanRiskError("stopped before publishing; the same command resumes") from None
    if not result.success:
        raise SpanRiskError("a step failed, so nothing was published; `ui` shows the run")
