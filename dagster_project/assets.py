"""The graph's nodes as Dagster assets: each table an asset, and each test an asset check.

An asset's code and data versions come from its key, so Dagster's staleness is the pipeline's.
"""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from dagster_project.groups import group_names
from spanrisk.pipeline import dbt_project, plots
from spanrisk.pipeline.graph import PUBLISHED
from spanrisk.pipeline.messages import also_sent_to, say
from spanrisk.pipeline.pipeline import Pipeline
from spanrisk.pipeline.step import SHARDS, Step
from warehouse import tables
from warehouse.errors import SpanRiskError

INVENTORIES = dg.DynamicPartitionsDefinition(name="state_year")
BY_SHARD = dg.StaticPartitionsDefinition(SHARDS)
VERSION_DIGITS = 16
RESOURCES = {"pipeline"}

type Events = Iterator[dg.MaterializeResult | dg.AssetCheckResult]


def _made(pipeline: Pipeline, name: str, metadata: dict[str, Any]) -> dg.MaterializeResult:
    """It states what it was made from, since the instance that runs it may not have seen its parents made."""
    tags = {}
    for parent in pipeline.graph.parents[name]:
        tags[f"dagster/input_data_version/{parent}"] = pipeline.keys[parent][:VERSION_DIGITS]
        tags[f"dagster/input_event_pointer/{parent}"] = "NULL"
    version = dg.DataVersion(pipeline.keys[name][:VERSION_DIGITS])
    return dg.MaterializeResult(asset_key=name, metadata=metadata, data_version=version, tags=tags)


def _run_step(step: Step, context: dg.AssetExecutionContext) -> Events:
    pipeline: Pipeline = context.resources.pipeline
    is_partitioned = bool(step.is_by_inventory or step.shard_by)
    parts = list(context.partition_keys) if is_partitioned else [tables.WHOLE]
    with also_sent_to(context.log.info):
        fault = pipeline.run_step(step, parts)
    for output in step.outputs:
        counts = tables.row_counts(pipeline.workspace, output.name)
        for part in counts.keys() & parts if is_partitioned else ():
            own = {"dagster/partition_row_count": counts[part], "dagster/row_count": sum(counts.values())}
            context.add_asset_metadata(own, output.name, partition_key=part)
        metadata: dict[str, Any] = {} if is_partitioned else {"dagster/row_count": sum(counts.values())}
        if output.plot and (sketch := output.plot.sketch(tables.scan(pipeline.workspace, output.name))):
            is_journalled = context.instance.is_ephemeral  # and so drawn when the UI reads it
            metadata["plot"] = dg.MetadataValue.md(sketch if is_journalled else plots.drawn(sketch))
        if step.simulation and not pipeline.build.runs(
            step.simulation.study, needs_opensees=step.simulation.needs_opensees
        ):
            metadata["study"] = f"The {step.simulation.study} study is off, so these are its earlier results."
            context.log.info(metadata["study"])
        yield _made(pipeline, output.name, metadata)
    if step.check:
        severity = dg.AssetCheckSeverity.ERROR if step.check.stops_build else dg.AssetCheckSeverity.WARN
        yield dg.AssetCheckResult(passed=not fault, description=fault, severity=severity)
        if fault and step.check.stops_build:
            raise SpanRiskError(fault)
        if fault:
            say(f"  {fault}")


def _run_models(context: dg.AssetExecutionContext) -> Events:
    pipeline: Pipeline = context.resources.pipeline
    checks = {check.name: check for check in context.selected_asset_check_keys}
    faults = []
    for result in pipeline.run_models({key.path[-1] for key in context.selected_asset_keys}, set(checks)):
        if result.name in checks and result.status in ("pass", "warn", "fail"):
            yield dg.AssetCheckResult(
                passed=result.status == "pass",
                asset_key=checks[result.name].asset_key,
                check_name=result.name,
                metadata={"failing_rows": result.failures},
                severity=dg.AssetCheckSeverity.WARN
                if result.status == "warn"
                else dg.AssetCheckSeverity.ERROR,
            )
            if result.status == "warn":
                say(f"  Warning: the test {result.name} has {result.failures:,} failing rows.")
        elif result.status == "success":
            count = {} if result.row_count is None else {"dagster/row_count": result.row_count}
            yield _made(pipeline, result.name, {"seconds": round(result.seconds, 2), **count})
        if result.status in ("error", "fail"):
            faults.append(f"{result.name}: {result.message[:400]}")
    if faults:
        log = dbt_project.log_file(pipeline.workspace)
        raise SpanRiskError(f"nothing was published. {faults[0]} (see {log})")


def _publish(context: dg.AssetExecutionContext) -> Events:
    pipeline: Pipeline = context.resources.pipeline
    pipeline.publish()
    path = pipeline.workspace.published
    yield _made(pipeline, PUBLISHED, {"path": str(path), "bytes": path.stat().st_size})


class Assets:
    """The definitions, with the code versions that `pipeline` gives them."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._keys, self._graph, self._groups = pipeline.keys, pipeline.graph, group_names(pipeline.graph)

    def _spec(self, name: str, description: str, **options: Any) -> dg.AssetSpec:
        """Dagster marks only an asset whose own version has changed, so that covers all above it."""
        is_by_inventory = options.get("partitions_def") is INVENTORIES  # a new state leaves the others fresh
        return dg.AssetSpec(
            name,
            deps=sorted(self._graph.parents[name]),
            description=description,
            group_name=self._groups[name],
            code_version=(self._keys.own[name] if is_by_inventory else self._keys[name])[:VERSION_DIGITS],
            **options,
        )

    def of_step(self, step: Step) -> dg.AssetsDefinition:
        partitions = INVENTORIES if step.is_by_inventory else BY_SHARD if step.shard_by else None
        specs = [
            self._spec(
                output.name, output.description, kinds={"python", "parquet"}, partitions_def=partitions
            )
            for output in step.outputs
        ]
        checks = [step.check] if step.check else []

        @dg.multi_asset(
            name=f"make_{step.name}",
            specs=specs,
            check_specs=[dg.AssetCheckSpec(c.name, asset=step.name, blocking=c.stops_build) for c in checks],
            backfill_policy=dg.BackfillPolicy.single_run() if partitions else None,
            required_resource_keys=RESOURCES,
        )
        def asset(context: dg.AssetExecutionContext) -> Events:
            yield from _run_step(step, context)

        return asset

    def _model_spec(self, model: dbt_project.Node) -> dg.AssetSpec:
        columns = [dg.TableColumn(name, "", meaning) for name, meaning in model.columns.items()]
        return self._spec(
            model.name,
            model.description + (f"\n\n```sql\n{model.sql}\n```" if model.sql else ""),
            kinds={"dbt", "duckdb"},
            metadata={"dagster/column_schema": dg.TableSchema(columns)} if columns else {},
            skippable=True,
        )

    def of_wave(self, number: int, names: list[str]) -> dg.AssetsDefinition:
        graph = self._graph
        return dg.multi_asset(
            name=f"dbt_{number}",
            specs=[self._model_spec(graph.models[name]) for name in names],
            check_specs=[
                dg.AssetCheckSpec(test.name, asset=name) for name in names for test in graph.tests[name]
            ],
            can_subset=True,
            required_resource_keys=RESOURCES,
        )(_run_models)

    def of_published_file(self) -> dg.AssetsDefinition:
        description = "spanrisk.duckdb, swapped in whole once every check has passed for the present inputs."
        specs = [self._spec(PUBLISHED, description, kinds={"duckdb"})]
        return dg.multi_asset(name="publish", specs=specs, required_resource_keys=RESOURCES)(_publish)

    def all(self) -> list[dg.AssetsDefinition]:
        waves = (self.of_wave(*wave) for wave in enumerate(self._graph.waves, start=1))
        return [*map(self.of_step, self._graph.steps), *waves, self.of_published_file()]
