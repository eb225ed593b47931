"""The recorded events, the findings that stand, what they teach, and the cases that score the product."""

import datetime
from dataclasses import asdict
from typing import Any

import numpy as np
import polars as pl

from analysis.hydrology.damage_in_a_flood import YEARLY, damage_chances
from analysis.hydrology.yearly_chances import FAILURE_WEIGHT
from spanrisk.pipeline.build import Build
from spanrisk.pipeline.step import Context, Output, columns, step
from spanrisk.pipeline.user_lists import say_problems
from spanrisk.subjects.findings import identity, recorded
from spanrisk.subjects.findings.inputs import FINDINGS
from spanrisk.subjects.findings.ledger import Ledger
from spanrisk.subjects.findings.lessons import lessons
from warehouse.event_names import EVENT_RECORDS, event_key
from warehouse.event_records import CHANCES, EARTHQUAKE, FLOOD, SHARES
from warehouse.inputs import StoredFile
from warehouse.readers.findings import SEVERITIES, hazard_named_in, read_findings
from warehouse.readers.problems import PROBLEM_SCHEMA, problem_frame

MOST_PROBLEMS_SAID = 25
SIZE = {"return_period_years": float, "is_flood_measured": bool}
FOUND = columns(
    **dict.fromkeys(["bridge_id", "event", "hazard", "severity"], str),
    level=int,
    date=pl.Date,
    repair_usd=float,
    days_closed=float,
    is_declared_emergency=bool,
    were_foundations_probed=bool,
    **dict.fromkeys(["bridge_name", "notes", "source_file"], str),
    line=int,
    **SIZE,
)
# What the findings of the standing structures say of floods, beside the chances that know nothing of them
FLOOD_FINDINGS = f"""
select
    bridge_id, event, date, level, were_foundations_probed, return_period_years, is_flood_measured,
    {", ".join(YEARLY)}
from dated_findings inner join flood_risk using (bridge_id)
where hazard = '{FLOOD}' and not is_before_replacement
order by bridge_id, date, event
"""
# What gives back the failures that the workspace's own fit took off. The study has a share in them.
FIT_LOSSES = f"""
select bridge_id, fit_factor ** -if(study_factor is null, 1, {1 - FAILURE_WEIGHT}) as unfit_factor
from flood_chances semi join int_flood_crossings using (bridge_id, inventory_year)
inner join flood_risk using (bridge_id)
where fit_factor < 1
"""


@step(
    Output("scenario_records", "What each event's inspection list said of each bridge.", recorded.SCHEMA),
    reads=identity.READS,
    files=[EVENT_RECORDS],
    facts=lambda build: sorted(build.inputs.scenarios),
)
def scenario_records(context: Context) -> pl.DataFrame:
    if not (events := recorded.by_event(context.documents(EVENT_RECORDS), context.facts)):
        return pl.DataFrame()
    ids = identity.todays_ids(context)
    return pl.concat(recorded.event_rows(records, ids) for records in events.values())


def _facts_of_findings(build: Build) -> dict[str, list[Any]]:
    """Without findings there are none, so that recording an event does not work out every chance again."""
    if not (files := build.inputs.of(FINDINGS.kind)):
        return {}
    return {
        "days": [file.given_on for file in files],
        "earthquakes": sorted(build.inputs.scenarios),
        "records": [file.model_dump() for file in build.inputs.of(EVENT_RECORDS)],
    }


@step(
    Output("findings", "The finding that stands for each bridge and event, with the flood's size.", FOUND),
    Output("findings_problems", "The rows of findings that could not be used as they stand.", PROBLEM_SCHEMA),
    reads=identity.READS,
    files=[FINDINGS.kind],
    facts=_facts_of_findings,
)
def findings(context: Context) -> tuple[pl.DataFrame, pl.DataFrame]:
    if not (facts := context.facts):
        return pl.DataFrame(), pl.DataFrame()
    ledger = Ledger(ids := identity.todays_ids(context))
    for file in context.files(FINDINGS.kind):
        # The day that it came decides what is in the future, so a mistyped year never comes true.
        found = read_findings(file.open(context.workspace), datetime.date.fromisoformat(file.given_on))
        ledger.enter(file.name, found)
    say_problems(problems := ledger.problems(), MOST_PROBLEMS_SAID)
    documents = (StoredFile(**file).open(context.workspace) for file in facts["records"])
    events = recorded.by_event(documents, facts["earthquakes"])
    named = {key: (records[-1].event_id, records[-1].hazard) for key, records in events.items()}
    named |= {event_key(event_id): (event_id, EARTHQUAKE) for event_id in facts["earthquakes"]}
    said = [recorded.SCHEMA.to_frame(), *(recorded.event_rows(records, ids) for records in events.values())]
    sizes = pl.concat(said, how="diagonal").filter(~pl.col("is_beforehand"))
    sizes = sizes.select("bridge_id", *SIZE, event="event_id")
    standing = _standing(ledger, named).join(sizes, on=["bridge_id", "event"], how="left")
    return standing.sort("bridge_id", "date", "event"), problem_frame(problems)


def _standing(ledger: Ledger, recorded_as: dict[str, tuple[str, str]]) -> pl.DataFrame:
    """An event has one spelling and one hazard: its record's, or else the first that its findings give."""
    names, hazards = dict[str, str](), dict[str, str | None]()
    for (_, key), finding in ledger.standing.items():
        names.setdefault(key, finding.event)
        hazards[key] = hazards.get(key) or finding.hazard
    named = {key: (name, hazards[key] or hazard_named_in(name)) for key, name in names.items()} | recorded_as
    rows = [
        asdict(finding)
        | dict(zip(("event", "hazard"), named[key], strict=True))
        | {"bridge_id": bridge_id, "level": SEVERITIES.index(finding.severity)}
        for (bridge_id, key), finding in ledger.standing.items()
    ]
    return pl.DataFrame(rows, FOUND).drop(*SIZE)


@step(
    Output(
        "flood_lessons",
        "The factors on the rates of each crossing that the workspace's own history has changed.",
        columns(
            bridge_id=str,
            **dict.fromkeys(["findings_factor", "damage_factor", "unfit_factor"], float),
            findings_reason=str,
        ),
    ),
    reads=["dated_findings", "flood_risk", "flood_chances", "int_flood_crossings"],
)
def flood_lessons(context: Context) -> pl.DataFrame:
    learned = lessons(context.query(FLOOD_FINDINGS))
    both = learned.join(context.query(FIT_LOSSES), on="bridge_id", how="full", coalesce=True)
    return both.with_columns(pl.col("^.*_factor$").fill_null(1)).sort("bridge_id")


@step(
    Output(
        "scenario_cases",
        "Each inspected bridge in each event: what was found, and its chances before that was known.",
        columns(
            event=str,
            bridge_id=str,
            level=int,
            is_as_said=bool,
            **dict.fromkeys(["risk", *CHANCES, *SHARES], float),
        ),
    ),
    reads=["dated_findings", "scenario_records", "flood_risk"],
)
def scenario_cases(context: Context) -> pl.DataFrame:
    found = context.query("select event, bridge_id, level from dated_findings order by event, bridge_id")
    if found.is_empty():
        return found
    rows = context.query("select *, event_id as event from scenario_records")
    said, key = rows.filter("is_beforehand"), ["event", "bridge_id"]
    cases = [
        found.join(said.select("event").unique(), on="event")
        .join(said.select(*key, *CHANCES, *SHARES), on=key, how="left")
        .with_columns(risk="p_slight", is_as_said=True)
    ]
    floods = context.query(FLOOD_FINDINGS)
    for event in floods.join(said, on="event", how="anti").partition_by("event"):
        afterwards = _worked_out_afterwards(event, floods).join(
            rows.select(*key, *SHARES), on=key, how="left"
        )
        cases.append(afterwards.with_columns(is_as_said=False))
    return pl.concat(cases, how="diagonal_relaxed").sort(key)


def _worked_out_afterwards(event: pl.DataFrame, floods: pl.DataFrame) -> pl.DataFrame:
    """For a flood with no list before its findings came: today's chances, with earlier findings only."""
    earlier = lessons(floods.filter(pl.col("date") < event["date"].min()))
    event = event.join(earlier, on="bridge_id", how="left", maintain_order="left").with_columns(
        (1 - (1 - pl.col(name)) ** pl.col("findings_factor").fill_null(1)).alias(name) for name in YEARLY
    )
    years = event["return_period_years"].to_numpy()
    chances = damage_chances({name: event[name].to_numpy() for name in YEARLY}, np.nan_to_num(years, nan=2))
    chances[np.isnan(years)] = np.nan
    risk = event["p_structure_damage_annual_today"] if np.isnan(years).all() else chances[:, 0]
    return event.select("event", "bridge_id", "level").with_columns(
        risk=risk, **dict(zip(CHANCES, chances.T, strict=True))
    )
