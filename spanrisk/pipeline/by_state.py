"""Keeps each state's work apart, so that a change in one state repeats only that state's rows.

A node is by state if a state's rows in it follow from that state's rows in its parents. The version of those
rows is a hash of the node's own key and of the parents' versions. Any other node that follows from the
inventories is always made whole, and what it then holds for a state is that state's version of it.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from itertools import accumulate

from spanrisk.pipeline.keys import Keys
from spanrisk.pipeline.ledger import Ledger
from spanrisk.pipeline.standing import Standing, state_column
from spanrisk.pipeline.versions import hash_of
from warehouse import tables, working

GROUP_RECORDS = 160_000

type Versions = dict[str, str]  # by state


class StateVersions:
    def __init__(self, keys: Keys, ledger: Ledger) -> None:
        self._keys, self._graph, self._ledger = keys, keys.graph, ledger
        self._workspace, self._inventories = keys.build.workspace, keys.build.inputs.inventories
        self.states = frozenset(inventory.state for inventory in self._inventories.values())
        self._known: dict[str, Versions] = {}

    def is_tracked(self, name: str) -> bool:
        """Only while the tables that its versions are read from are up to date."""
        return (
            len(self.states) > 1
            and name in self._graph.made_by_state
            and all(self._ledger.of(each) == self._keys.parts(each) for each in self._compared(name))
        )

    def _of(self, name: str) -> Versions:
        if name not in self._known:
            self._known[name] = self._worked_out(name)
        return self._known[name]

    def _worked_out(self, name: str) -> Versions:
        graph, own, states = self._graph, self._keys.own[name], self.states
        if name not in graph.of_inventories:
            return dict.fromkeys(states, self._keys[name])
        if (step := graph.step_of.get(name)) and step.is_by_inventory:
            parts = self._keys.parts(name).items()
            return {
                s: hash_of([k for part, k in parts if self._inventories[part].state == s]) for s in states
            }
        if name in graph.by_state:
            parents = [self._of(parent) for parent in sorted(graph.reads(name))]
            return {state: hash_of([own, [versions[state] for versions in parents]]) for state in states}
        digests = working.digests_by_state(self._workspace, name)
        return {state: hash_of([own, digests.get(state), digests.get(None)]) for state in states}

    def _compared(self, name: str) -> set[str]:
        """The tables whose contents decide which of a node's states stand."""
        found, graph = {name}, self._graph
        for each in reversed(graph.parents):
            if each in found and each in graph.by_state:
                found |= graph.reads(each) & graph.of_inventories
        return found - graph.by_state

    def standing(self, *names: str) -> Standing:
        """Of these tables, which are made together."""
        made = [self._ledger.states_of(name) if self.is_tracked(name) else {} for name in names]
        wanted = [self._of(name) if had else {} for name, had in zip(names, made, strict=True)]
        same = (
            {state for state, _ in had.items() & now.items()} for had, now in zip(made, wanted, strict=True)
        )
        states = frozenset(set.intersection(*same))
        return Standing(states, self.states - states)

    def in_groups(self, standing: Standing) -> list[Standing]:
        """The changed states a few at a time, each few as if all the others stood."""
        counts, sizes = tables.row_counts(self._workspace, working.RECORDS), Counter[str]()
        for part, inventory in self._inventories.items():
            sizes[inventory.state] += counts[part]
        states, groups = sorted(standing.changed), defaultdict(set)
        for state, so_far in zip(states, accumulate(map(sizes.__getitem__, states)), strict=True):
            groups[so_far // GROUP_RECORDS].add(state)
        return [Standing(self.states - group, frozenset(group)) for group in groups.values()] or [standing]

    def condition(self, standing: Standing, name: str) -> Callable[[Collection[str]], str]:
        """For the rows of a parent that must be read, given its columns."""
        model = self._graph.models.get(name)
        all_have_a_state = name in self._graph.by_state and not (model and model.is_table)
        return standing.changed_rows if all_have_a_state else standing.others

    def start(self, standing: dict[str, Standing]) -> None:
        """Before tables are written, so that rows which a killed build left are never trusted."""
        self._ledger.record_states(
            {name: {state: self._of(name)[state] for state in its.states} for name, its in standing.items()}
        )

    def finish(self, names: Collection[str]) -> None:
        self._ledger.record_states({name: self._of(name) for name in names if self.is_tracked(name)})

    def filters(self, standing: dict[str, Standing]) -> dict[str, dict[str, object]]:
        """For each model of which some states stand: the rows to replace, and how to read each parent."""
        if not (partial := {name: its for name, its in standing.items() if its}):
            return {}
        reads = {name: self._graph.reads(name) & self._graph.of_inventories for name in partial}
        relations = {
            name: working.relation(self._workspace, name) for name in set(partial).union(*reads.values())
        }
        with working.connect(self._workspace) as database:
            columns = {name: database.sql(f"from {table}").columns for name, table in relations.items()}
        return {
            name: {
                "rows": its.others(columns[name]),
                "reads": {
                    relations[n]: f"(from {relations[n]} where {self.condition(its, n)(columns[n])})"
                    for n in reads[name]
                },
            }
            for name, its in partial.items()
            if state_column(columns[name])
        }

    def in_turn(self, models: set[str]) -> Iterator[set[str]]:
        """All at once, unless some wait to compare the contents of another."""
        partial = {name for name in models if self._ledger.states_of(name)}
        while True:
            later = models & self._graph.downstream(
                {name for name in partial if self._compared(name) & models}
            )
            yield models - later
            if not later:
                return
            models, partial = later, partial & later
