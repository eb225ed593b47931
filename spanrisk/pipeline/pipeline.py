"""A build's graph against its workspace: what is out of date, and how each node is brought up to date."""

from collections.abc import Generator, Iterator, Sequence
from functools import cached_property

from spanrisk.pipeline import dbt_project
from spanrisk.pipeline.ahead import Ahead
from spanrisk.pipeline.build import Build
from spanrisk.pipeline.by_state import StateVersions
from spanrisk.pipeline.graph import PUBLISHED, Graph
from spanrisk.pipeline.keys import Keys
from spanrisk.pipeline.ledger import RETRY, Ledger
from spanrisk.pipeline.messages import say
from spanrisk.pipeline.step import Context, Step
from spanrisk.pipeline.step_run import StepRun
from warehouse import publishing, tables, transaction, working
from warehouse.errors import SpanRiskError

WORKING = "(the working databases)"
WRITTEN_FROM = "(what the results database was written from)"
QUICKLY_REWRITTEN_BYTES, MOST_DELETED_SHARE = 100_000_000, 0.3


class Pipeline:
    """Whoever makes one to run holds the workspace's lock, and closes it."""

    def __init__(self, build: Build, graph: Graph, *, runs_everything: bool = False) -> None:
        """One that will run everything that is stale may start a step before it is asked to."""
        self.build, self.graph, self.workspace = build, graph, build.workspace
        self.keys, self._ledger = Keys(build, graph), Ledger(build.workspace)
        self._runs_everything, self._ahead = runs_everything, Ahead[StepRun]()

    def close(self) -> None:
        self._ahead.pause()
        working.let_go(self.workspace)

    @cached_property
    def _states(self) -> StateVersions:
        return StateVersions(self.keys, self._ledger)

    def forget_what_has_gone(self) -> None:
        workspace, graph, ledger = self.workspace, self.graph, self._ledger
        # Somebody who ran dbt by hand may have left tables that their keys do not describe.
        if not ledger.of(WORKING) or ledger.of(WORKING) != working.stamp(workspace):
            ledger.forget({*graph.models, WRITTEN_FROM})
            working.drop_databases(workspace)
        written = {name: {path.stem for path in tables.parts(workspace, name)} for name in graph.step_of}
        files = {name: (ledger.states_of(name) or ledger.of(name)).keys() for name in written}
        ledger.forget(name for name, parts in written.items() if not parts or files[name] - parts)

    def forget_incomplete(self) -> None:
        """So that the analyses which the last build lost are tried again."""
        self._ledger.forget({RETRY, *self.graph.downstream(self._ledger.to_retry)})

    def hold_stale_studies(self) -> None:
        """So that the build takes seconds: a study that is out of date keeps its earlier results."""
        held: set[str] = set()
        while (
            more := {s.simulation.study for s in self.graph.steps if s.simulation and self.is_stale(s.name)}
            - held
        ):
            held |= more
            wanted = {study for study in held if self.build.runs(study, needs_opensees=False)}
            self.build.held_studies |= wanted
            self.keys = Keys(self.build, self.graph)

    def stale_parts(self, name: str) -> list[str]:
        made = self._ledger.of(name)
        return [part for part, key in self.keys.parts(name).items() if made.get(part) != key]

    def is_stale(self, name: str) -> bool:
        if name == PUBLISHED:
            return not self.build.is_published()
        step = self.graph.step_of.get(name)
        siblings = step.table_names if step else [name]
        return any(self._ledger.of(each) != self.keys.parts(each) for each in siblings)

    def _require_parents(self, names: set[str]) -> None:
        parents = set().union(*(self.graph.parents[name] for name in names)) - names
        if stale := sorted(filter(self.is_stale, parents)):
            raise SpanRiskError(f"materialize these first, as they are out of date: {', '.join(stale)}")

    def run_step(self, step: Step, parts: Sequence[str]) -> str | None:
        """Returns what its check found wrong."""
        names, wanted = step.table_names, self.keys.parts(step.name)
        self._require_parents(set(names))
        working.hold_open(self.workspace)
        made = {p: key for p, key in wanted.items() if all(self._ledger.of(n).get(p) == key for n in names)}
        # An inventory that has not changed is not read again, since that can only give the same.
        parts = [part for part in parts if part in wanted and not (step.is_by_inventory and part in made)]
        made = {part: key for part, key in made.items() if part not in parts}
        self._ledger.record(dict.fromkeys(names, made) if made != wanted else {})
        self._states.start(dict.fromkeys(names, self._states.standing(*names)))
        self._look_ahead(step)
        is_started, has_lost_analyses = step.name in self._ahead, False
        for run in (
            self._ahead.results(step.name) if is_started else map(StepRun.work, self._runs(step, parts))
        ):
            run.write(wanted)
            has_lost_analyses |= run.context.has_lost_analyses
        fault = step.check.fault(tables.read(self.workspace, step.name)) if step.check else None
        if has_lost_analyses:
            self._ledger.retry(names)
        if not (fault and step.check and step.check.stops_build):
            self._ledger.record(dict.fromkeys(names, made | {part: wanted[part] for part in parts}))
            self._states.finish(names)
        return fault

    def _runs(self, step: Step, parts: Sequence[str]) -> Iterator[StepRun]:
        """One, unless the step takes the states in groups."""
        states, is_split = self._states, self._states.is_tracked(step.name)
        standing = states.standing(*step.table_names)
        for some in states.in_groups(standing) if step.is_in_groups and is_split else [standing]:
            context = Context(self.build, step, parts)
            if some:
                context.unseen = {name: states.condition(some, name) for name in self.graph.of_inventories}
            yield StepRun(step, context, some, is_split)

    def _look_ahead(self, now: Step) -> None:
        """Only steps that are by state, which are the long ones and start no process."""
        for step in (now, *self.graph.steps) if self._runs_everything else ():
            is_due = step.is_by_state and step.name not in self._ahead and self.is_stale(step.name)
            if is_due and not any(map(self.is_stale, step.reads)):
                self._ahead.start(step.name, [run.work for run in self._runs(step, [tables.WHOLE])])

    def run_models(self, names: set[str], tests: set[str]) -> Iterator[dbt_project.Result]:
        """Each result as it comes."""
        self._require_parents(names)
        for some in self._states.in_turn(names):
            names = names - some
            later = tests & {test.name for name in names for test in self.graph.tests[name]}
            if not (yield from self._call_dbt(some, tests - later)):
                return
            tests = later

    def _call_dbt(self, names: set[str], tests: set[str]) -> Generator[dbt_project.Result, None, bool]:
        """Returns whether all went well. A model counts as made only once all its tests have passed."""
        standing = {name: self._states.standing(name) for name in names}
        self._ledger.forget(names)
        self._states.start(standing)
        self._ledger.record({WRITTEN_FROM: self._ledger.of(WRITTEN_FROM) | self._sources})
        filters = self._states.filters(standing)
        self.close()
        publishing.start_results(self.workspace)
        good = {name for name in names if not self.graph.models[name].relation}
        for result in dbt_project.build(self.workspace, names | tests, filters):
            good |= {result.name} if result.is_good else set()
            yield result
        whole = [name for name in names & good if {test.name for test in self.graph.tests[name]} <= good]
        self._ledger.record(
            {name: self.keys.parts(name) for name in whole} | {WORKING: working.stamp(self.workspace)}
        )
        self._states.finish(whole)
        return good >= names | tests

    @cached_property
    def _sources(self) -> dict[str, str]:
        return {version: name for name, version in self.build.sources().items()}

    def _clear_leftovers(self) -> None:
        """Nothing that was removed or replaced may travel in a published file's free space.

        A national file would take long, so it is spared if only a newer file has replaced an inventory.
        """
        written_from, size = self._ledger.of(WRITTEN_FROM), self.workspace.results_database.stat().st_size
        outdated = {name for version, name in written_from.items() if version not in self._sources}
        spared = self.build.inputs.inventories.keys() if size > QUICKLY_REWRITTEN_BYTES else set()
        if outdated - spared or (spared and publishing.deleted_share(self.workspace) > MOST_DELETED_SHARE):
            publishing.rewrite_results(self.workspace, self.graph.models)
            self._ledger.record({WRITTEN_FROM: self._sources, WORKING: working.stamp(self.workspace)})

    def publish(self) -> None:
        workspace = self.workspace
        self._require_parents({PUBLISHED})
        for name in self.graph.unused:
            say(
                f"  The dbt model {name} is not published, and nothing reads it. "
                "A model is published unless it is ephemeral, or in models/staging or models/intermediate."
            )
        self.close()
        self._clear_leftovers()
        with transaction.changing(workspace) as staged:
            publishing.write_database(workspace, self.graph.views, staged.published)
            for table in self.graph.kept:
                tables.keep(workspace, table, staged)
            self.build.remember(staged)
        if not self._ledger.to_retry:
            self.build.write_receipt()
