"""One run of a step: its frames, with whatever earlier results stand, and the files that they go in."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Self

import polars as pl

from spanrisk.pipeline.messages import say
from spanrisk.pipeline.standing import Standing, rows_by_state
from spanrisk.pipeline.step import Context, Output, Step, shard_of
from warehouse import tables


@dataclass
class StepRun:
    step: Step
    context: Context
    standing: Standing
    is_split: bool  # into a file for each state, so that those which stand are not written again
    _frames: list[pl.DataFrame] = field(default_factory=list)

    def work(self) -> Self:
        """It writes nothing, so any thread may do it. Inventories are left for `write` to read one by one."""
        if self.standing.changed and not self.step.is_by_inventory:
            self._frames = _results(self.step, self.context)
        return self

    def write(self, parts: Collection[str]) -> None:
        """`parts` are all that its tables have, of which this run may make only some."""
        workspace, names = self.context.workspace, self.step.table_names
        for part, frames in self._by_part():
            for name, frame in zip(names, frames, strict=True):
                tables.write(workspace, name, frame, part)
        self._frames = []
        for name in names:
            files = self.standing.states | self.standing.changed if self.is_split else parts
            tables.drop_other_parts(workspace, name, files)

    def _by_part(self) -> Iterator[tuple[str, Sequence[pl.DataFrame]]]:
        step, frames = self.step, self._frames
        if step.is_by_inventory:
            yield from step(self.context)
        elif self.is_split:
            states = sorted(self.standing.changed)
            by_state = zip(*(rows_by_state(frame, states) for frame in frames), strict=True)
            yield from zip(states, by_state, strict=True)
        elif column := step.shard_by:
            homes = {key: shard_of(key) for frame in frames for key in frame[column].unique()}
            for part in self.context.parts:
                keys = [key for key, home in homes.items() if home == part]
                yield part, [frame.filter(pl.col(column).is_in(keys)) for frame in frames]
        else:
            yield tables.WHOLE, frames


def _results(step: Step, context: Context) -> list[pl.DataFrame]:
    """What the step makes, with whatever earlier results it leaves standing."""
    simulation = step.simulation

    def fresh(context: Context) -> list[pl.DataFrame]:
        made = step(context)
        frames = [made] if isinstance(made, pl.DataFrame) else made
        return [output.conform(frame) for output, frame in zip(step.outputs, frames, strict=True)]

    def earlier(output: Output) -> pl.DataFrame:
        frame = context.kept(output)
        return simulation.still_hold(context, frame) if simulation and simulation.still_hold else frame

    if not simulation or (context.study_runs and not simulation.is_by_bridge):
        return fresh(context)
    kept = list(map(earlier, step.outputs))
    if not simulation.is_by_bridge or not (context.study_runs or any(map(len, kept))):
        return kept
    made = zip(*map(fresh, context.by_sampling()), strict=True)
    if context.chosen_bridges and not context.study_runs:
        say(f"  {len(context.chosen_bridges):,} changed, and had {simulation.study} results: analysed again")
    is_left = ~pl.col("bridge_id").is_in(list(context.chosen_bridges))
    return [pl.concat([*new, old.filter(is_left)]) for new, old in zip(made, kept, strict=True)]
