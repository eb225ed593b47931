from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from spanrisk.commands.methods import Methods, Names, PathLike, Paths, as_names, as_paths
from spanrisk.pipeline.inputs import flagged_kinds
from spanrisk.pipeline.messages import say
from spanrisk.pipeline.study import studies_named
from warehouse.errors import SpanRiskError


def _settings(studies: Names | None, **others: Any) -> dict[str, Any]:
    given = others | {"studies": None if studies is None else studies_named(studies)}
    return {name: value for name, value in given.items() if value is not None}


def _check_kinds(method: str, given: Mapping[str, object]) -> None:
    known = flagged_kinds(to_remove=method == "remove")
    if unknown := given.keys() - known.keys():
        kinds = ", ".join(known)
        raise TypeError(f"{method}() has no keyword {min(unknown)!r}; the kinds of input are {kinds}")


class Building(Methods):
    report: Callable[..., Path]  # the workspace's own, with which the demo ends
    _moves: Sequence[str] = ()  # what the last build's site data moved, for its summary

    def build(
        self,
        *,
        state: Names | None = None,
        year: int | None = None,
        studies: Names | None = None,
        study_state: Names | None = None,
        lifetime_bridge: Names | None = None,
        effort: Literal["quick", "full"] | None = None,
        seed: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        offline: bool | None = None,
        config: PathLike | None = None,
        recluster: bool = False,
        allow_loss: bool = False,
        **inputs: Paths | None,
    ) -> None:
        """Assesses the bridges and publishes the results. An omitted keyword keeps its last value.

        `inputs` are the kinds of file, such as `nbi`, `hazard`, `site_data` and `roads`.
        """
        from spanrisk.commands.build.moves import may_move, move_lines, standing
        from spanrisk.pipeline.driver import run_build
        from spanrisk.pipeline.intake import Request

        _check_kinds("build", inputs)
        if year is not None and year not in range(1992, 2101):
            raise SpanRiskError(f"the year is a number from 1992 to 2100, not {year!r}")
        studied, bridges = [name.upper() for name in as_names(study_state)], as_names(lifetime_bridge)
        settings = _settings(
            studies,
            study_states=[] if "ALL" in studied else studied or None,
            lifetime={"bridges": list(bridges)} if bridges else None,
            effort=effort,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            offline=offline,
        )
        request = Request(
            tuple(name.upper() for name in as_names(state)),
            year,
            {kind: as_paths(paths) for kind, paths in inputs.items()},
            config=Path(config).expanduser() if config else None,
            settings=settings,
            recluster=recluster,
            allow_loss=allow_loss,
        )
        before = standing(self._to_change()) if may_move(self._to_change(), request) else None
        run_build(self._to_change(), request)
        self._moves = [] if before is None else move_lines(before, standing(self._store))

    def demo(
        self, *, studies: Names | None = None, seed: int | None = None, workers: int | None = None
    ) -> Path:
        """Builds everything from made-up bridges, with no network. Returns the path of its report."""
        from spanrisk.pipeline.driver import run_build
        from spanrisk.pipeline.intake import Request

        settings = _settings(studies, seed=seed, workers=workers, effort="quick", offline=True)
        if studies is None and not self._to_change().published.exists():
            run_build(self._to_change(), Request(is_demo=True, settings=settings, is_urgent=True))
            say(f"You can open {self.report()} now. It is written again when the studies have run.")
        run_build(self._to_change(), Request(is_demo=True, settings=settings))
        return self.report()

    def remove(
        self,
        *,
        state: str | None = None,
        year: int | None = None,
        scenario: str | None = None,
        **inputs: bool,
    ) -> None:
        """Takes out a state, a year, an event or a kind of file (`hazard=True`), and publishes."""
        from spanrisk.pipeline.driver import run_build
        from spanrisk.pipeline.intake import Removal, Request

        _check_kinds("remove", inputs)
        if not any([state, year, scenario, *inputs.values()]):
            raise SpanRiskError("say what to remove")

        self._moves = ()
        removal = Removal(state and state.upper(), year, scenario, tuple(filter(inputs.get, inputs)))
        run_build(self._to_change(), Request(removal=removal, reread_changed_files=False))

    def summary(self) -> str:
        """The lines that end a build: what was assessed, what was not, and where the results are."""
        from spanrisk.commands.build.summary import summary

        return summary(self._store, self._moves)

    def ui(self, *, port: int = 3000) -> None:
        """Serves the Dagster UI, with the schedules and sensors, to this machine until it is interrupted."""
        from spanrisk.pipeline import driver

        driver.engine().serve(self._to_change(), port)
