"""A step: a plain function that declares what it reads, and returns the frames of its tables."""

import zlib
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import polars as pl

from models_fe.execution import Execute, Table
from spanrisk.pipeline.messages import say
from spanrisk.pipeline.plots import Plot
from spanrisk.pipeline.settings import Sampling, Section, Studies, shapes_results
from warehouse import tables, working
from warehouse.readers.files import Document

if TYPE_CHECKING:
    from spanrisk.pipeline.build import Build
    from spanrisk.pipeline.simulator import Simulator

SHARDS = tuple(f"shard_{number}" for number in range(4))
STUDY_RUNS, EVERY_STATE = "kept_study_runs", "all"


def columns(**types: Any) -> pl.Schema:
    return pl.Schema(types)


def as_table(frame: pl.DataFrame) -> Table:
    return {c.name: c.to_numpy().astype(str) if c.dtype == pl.String else c.to_numpy() for c in frame}


def shard_of(key: str) -> str:
    """Archetypes do not exist when partitions are declared, so each is hashed to a fixed shard."""
    return SHARDS[zlib.crc32(key.encode()) % len(SHARDS)]


@dataclass(frozen=True)
class Output:
    name: str
    description: str
    schema: pl.Schema
    is_kept: bool = False  # carried from one published build to the next
    plot: Plot | None = None  # for its page in the Dagster UI

    def conform(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Exactly this table's columns. NaN becomes null, which is how SQL says "unknown"."""
        if frame.is_empty():
            return self.schema.to_frame()
        return frame.select(self.schema.names()).cast(self.schema).fill_nan(None)


@dataclass(frozen=True)
class Check:
    """`fault` says what is wrong with the first output, or None."""

    name: str
    fault: Callable[[pl.DataFrame], str | None]
    stops_build: bool = True


@dataclass(frozen=True)
class Simulation:
    """The step belongs to a study. When that study does not run, its earlier results stand.

    A step that is sharded by `bridge_id` runs even then, for the bridges that `Context.chooses` gives it.
    """

    study: str
    needs_opensees: bool = True
    shard_by: str | None = None  # the column whose values are spread over SHARDS
    still_hold: Callable[["Context", pl.DataFrame], pl.DataFrame] | None = None  # of the earlier results

    @property
    def is_by_bridge(self) -> bool:
        return self.shard_by == "bridge_id"


@dataclass(frozen=True, eq=False)
class Step:
    function: Callable[["Context"], Any]
    outputs: tuple[Output, ...]
    reads: Sequence[str] = ()
    settings: Sequence[type[Section]] = ()
    files: Sequence[str] = ()
    facts: Callable[["Build"], Any] | None = None
    simulation: Simulation | None = None
    check: Check | None = None
    is_by_inventory: bool = False
    is_by_state: bool = False
    is_in_groups: bool = False

    @property
    def name(self) -> str:
        return self.outputs[0].name

    @property
    def table_names(self) -> list[str]:
        return [output.name for output in self.outputs]

    @property
    def shard_by(self) -> str | None:
        return self.simulation.shard_by if self.simulation else None

    def __call__(self, context: "Context") -> Any:
        return self.function(context)


def step(
    *outputs: Output,
    reads: Sequence[str] = (),
    settings: Sequence[type[Section]] = (),
    files: Sequence[str] = (),
    facts: Callable[["Build"], Any] | None = None,
    simulation: Simulation | None = None,
    check: Check | None = None,
    by_inventory: bool = False,
    by_state: bool = False,
    in_groups: bool = False,
) -> Callable[[Callable[["Context"], Any]], Step]:
    """Declares a step. Its key covers what is named here and its code, and it runs when that key changes.

    `reads` are tables: other steps' outputs, dbt's models and its seeds. `files` are kinds of input. `facts`
    gives anything else that it needs of the build, as plain data. A simulation also reads `Sampling`.
    A step `by_inventory` yields a key and frames for each of `Context.parts`. One `by_state` makes each
    state's rows from that state's alone, and is shown only the states that have changed. If it is also
    `in_groups`, it is run for a few of those at a time, which bounds its memory.
    """
    assert all(map(shapes_results, settings)), "a step's settings must be among those that start a build"
    sections: list[type[Section]] = [*settings, Sampling] if simulation else [*settings]
    return lambda function: Step(
        function,
        outputs,
        tuple(reads),
        sections,
        tuple(files),
        facts,
        simulation,
        check,
        by_inventory,
        by_state,
        in_groups,
    )


class Context:
    """What a step may read. Asking for anything that it has not declared is a bug, and raises."""

    say = staticmethod(say)

    def __init__(
        self, build: "Build", running: Step, parts: Sequence[str] = SHARDS, sampling: Sampling | None = None
    ) -> None:
        """A step that is by bridge runs once for each `sampling` that its states have."""
        self._build, self._step, self._given_sampling = build, running, sampling
        self.workspace, self.parts, self.just_read = build.workspace, parts, build.just_read
        self.chosen_bridges: set[str] = set()
        # By table: given its columns, the condition that leaves out the states that stand.
        self.unseen: dict[str, Callable[[Collection[str]], str]] = {}
        self._simulators: list[Simulator] = []

    def _require(self, wanted: object, declared: Sequence[object]) -> None:
        if wanted not in declared:
            raise LookupError(f"the step {self._step.function.__name__} has not declared {wanted}")

    def settings[Kind: Section](self, kind: type[Kind]) -> Kind:
        self._require(kind, self._step.settings)
        return self._build.settings.of(kind)

    @cached_property
    def facts(self) -> Any:
        assert self._step.facts
        return self._step.facts(self._build)

    def files(self, kind: str) -> list[Any]:
        """The stored files of a kind, unopened."""
        self._require(kind, self._step.files)
        return self._build.inputs.of(kind)

    def documents(self, kind: str) -> list[Document]:
        return [file.open(self.workspace) for file in self.files(kind)]

    def table(self, name: str) -> pl.DataFrame:
        self._require(name, self._step.reads)
        is_whole_file = tables.parts(self.workspace, name) and name not in self.unseen
        return tables.read(self.workspace, name) if is_whole_file else self.query(f"from {name}")

    def query(self, sql: str, *parameters: object) -> pl.DataFrame:
        """SQL in which only the declared tables exist."""
        with working.connect(self.workspace) as database:
            for name in (name for name in self._step.reads if name in sql):
                rows = f"from {working.relation(self.workspace, name)}"
                if name in self.unseen:
                    rows += f" where {self.unseen[name](database.sql(rows).columns)}"
                database.execute(f"create temp view {name} as {rows}")
            return database.sql(sql, params=parameters or None).pl()

    def kept(self, output: Output) -> pl.DataFrame:
        """A table as it was last published."""
        return tables.read_kept(self.workspace, output.name, output.schema)

    @property
    def study_runs(self) -> bool:
        simulation = self._step.simulation
        return not simulation or self._build.runs(simulation.study, needs_opensees=simulation.needs_opensees)

    @cached_property
    def samplings(self) -> dict[str, Sampling]:
        """By state. Where a study is not run now, a changed bridge is analysed as its neighbours were."""
        assert self._step.simulation
        schema = columns(study=str, states=str, effort=str, seed=int)
        runs = tables.read_kept(self.workspace, STUDY_RUNS, schema).filter(study=self._step.simulation.study)
        found = {
            states: Sampling(effort=effort, seed=seed) for _, states, effort, seed in runs.drop_nulls().rows()
        }
        now, states = self.settings(Sampling), self._build.settings.of(Studies).study_states
        if self.study_runs and not states:
            return {EVERY_STATE: now}
        return {EVERY_STATE: now} | found | dict.fromkeys(states if self.study_runs else (), now)

    @property
    def _sampling(self) -> Sampling:
        return self._given_sampling or self.settings(Sampling)

    @property
    def seed(self) -> int:
        return self._sampling.seed

    @property
    def effort(self) -> str:
        return self._sampling.effort

    def count[Count](self, *, quick: Count, full: Count) -> Count:
        return quick if self.effort == "quick" else full

    def in_shards(self, key: str) -> bool:
        return shard_of(key) in self.parts

    def chooses(self, bridges: pl.DataFrame) -> pl.DataFrame:
        """Of rows with a `bridge_id` and an `input_hash`, those to analyse now. The rest keep their results.

        They are the bridges of the study's states if it is on, and any whose results its data has outdated.
        """
        key, states = ["bridge_id", "input_hash"], self._build.settings.of(Studies).study_states
        had = pl.concat(self.kept(output)[key] for output in self._step.outputs).unique()
        outdated = bridges.join(had, on="bridge_id", how="semi").join(had, on=key, how="anti")
        is_wanted = pl.col("bridge_id").str.head(2).is_in(states) if states else pl.lit(True)
        chosen = bridges.filter(
            (is_wanted & pl.lit(self.study_runs)) | pl.col("bridge_id").is_in(outdated["bridge_id"].implode())
        )
        is_ours = {state: sampling == self._sampling for state, sampling in self.samplings.items()}
        state = pl.col("bridge_id").str.head(2)
        chosen = chosen.filter(state.replace_strict(is_ours, default=is_ours[EVERY_STATE]))
        if len(self.parts) < len(SHARDS):
            chosen = chosen.filter(pl.Series(map(self.in_shards, chosen["bridge_id"]), dtype=pl.Boolean))
        self.chosen_bridges.update(chosen["bridge_id"])
        return chosen

    def by_sampling(self) -> list["Context"]:
        """They share this one's record of the bridges chosen and the analyses lost."""
        found = [
            Context(self._build, self._step, self.parts, each)
            for each in dict.fromkeys(self.samplings.values())
        ]
        for context in found:
            context.chosen_bridges, context._simulators = self.chosen_bridges, self._simulators
        return found

    def simulator(self, label: str, task_count: int = 0) -> Execute:
        """With the count of tasks over all its calls, the time that it says is left covers them all."""
        from spanrisk.pipeline.simulator import Simulator

        self._simulators.append(Simulator(self._build, label, task_count))
        return self._simulators[-1]

    @property
    def has_lost_analyses(self) -> bool:
        return any(simulator.lost_count for simulator in self._simulators)
