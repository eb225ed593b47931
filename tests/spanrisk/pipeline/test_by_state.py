"""A change in one state repeats only that state's work, and gives what a build from nothing gives."""

import re
import shutil
from unittest import mock

import pytest
from support.workspaces import copy_of, rows, spanrisk

from spanrisk.pipeline import by_state, dbt_project, pipeline, slices
from spanrisk.pipeline.build import Build
from spanrisk.pipeline.graph import Graph
from spanrisk.pipeline.ledger import Ledger
from spanrisk.subjects.earthquakes import annual_rates
from spanrisk.subjects.inventory import holdings
from warehouse import publishing, tables, working
from warehouse.inputs import Inputs


def contents(workspace):
    views = {view for (view,) in rows(workspace, "show tables")} - {"build_info"}
    return {view: sorted(rows(workspace, f"from {view}"), key=repr) for view in views}


def test_an_incremental_build_equals_a_full_one(cases_workspace, tmp_path, monkeypatch):
    """One state is removed, while another, which has site data, gains traffic and loses a bridge.

    Both builds take the workspace for a large one, whose long views are not stored. The full one also
    takes the states in groups and their rows in slices, as the nation's does.
    """
    monkeypatch.setattr(working, "SMALL_RECORD_COUNT", 0)
    workspace = copy_of(cases_workspace, tmp_path / "workspace")
    inputs = Inputs.load(workspace)
    holdings.remove(inputs, "CT", None)
    inputs.save(workspace)
    header, *lines = (workspace.root / "given" / "MA22.txt").read_text().splitlines()
    place = header.split(",").index("ADT_029")
    busier = (
        ",".join([*cells[:place], "7654", *cells[place + 1 :]])
        for cells in (n.split(",") for n in lines[:-1])
    )
    (tmp_path / "MA22.txt").write_text("\n".join([header, *busier, ""]))
    rates = {path.stem: path.stat().st_mtime_ns for path in tables.parts(workspace, "hazus_rates")}
    with (
        mock.patch.object(dbt_project, "build", wraps=dbt_project.build) as dbt,
        mock.patch.object(annual_rates, "integrate", wraps=annual_rates.integrate) as integrate,
    ):
        spanrisk("build", workspace, "--nbi", tmp_path / "MA22.txt", "--allow-loss")

    graph = Graph.of(workspace)
    filters = {name: each["rows"] for call in dbt.call_args_list for name, each in call.args[2].items()}
    assert filters.keys() == graph.made_by_state & graph.models.keys()
    assert all("'NH'" in condition for condition in filters.values())
    assert "'MA'" not in filters["bridges"]
    assert set(integrate.call_args.args[0]["state"]) == {"MA"}
    left = {path.stem: path.stat().st_mtime_ns for path in tables.parts(workspace, "hazus_rates")}
    assert {state for state in rates if left.get(state) != rates[state]} == {"CT", "MA"}
    assert "CT" not in left
    incremental = contents(workspace)
    assert rows(workspace, "select distinct daily_traffic from bridges where state = 'MA'") == [(7654,)]
    assert rows(workspace, "from bridges where state = 'CT'") == []
    held = (
        "select estimated_size from duckdb_tables() where table_name = 'bridges'"  # counts deleted rows too
    )
    assert rows(workspace, held) == [(len(incremental["bridges"]),)]

    shutil.rmtree(workspace.work)
    workspace.receipt.unlink()
    monkeypatch.setattr(by_state, "GROUP_RECORDS", 1)
    monkeypatch.setattr(slices, "SLICE_ROWS", 50)
    with mock.patch.object(annual_rates, "integrate", wraps=annual_rates.integrate) as integrate:
        spanrisk("build", workspace)
    assert sorted(
        state for call in integrate.call_args_list for state in set(call.args[0]["state"])
    ) == sorted(left)
    assert integrate.call_count == len(left)
    assert contents(workspace) == incremental


def test_a_table_that_has_lost_one_state_s_file_is_stale(cases_workspace, tmp_path):
    build = Build.load(copy_of(cases_workspace, tmp_path / "workspace"))

    def is_stale():
        found = pipeline.Pipeline(build, Graph.of(build.workspace))
        found.forget_what_has_gone()
        return found.is_stale("site_soil")

    assert not is_stale()
    first, _, *_ = tables.parts(build.workspace, "site_soil")
    first.unlink()
    assert is_stale()


@pytest.mark.parametrize(
    ("is_large", "outdated", "deleted_share", "is_rewritten"),
    [
        (False, None, 0, False),
        (False, "inventory", 0, True),
        (True, "inventory", 0.1, False),
        (True, "inventory", 0.4, True),
        (True, "removed inventory", 0, True),
        (True, "anything else", 0, True),
    ],
)
def test_only_a_large_file_keeps_leftovers_and_only_of_a_replaced_inventory(
    cases_workspace, tmp_path, monkeypatch, is_large, outdated, deleted_share, is_rewritten
):
    build = Build.load(copy_of(cases_workspace, tmp_path / "workspace"))
    written_from = {version: name for name, version in build.sources().items()}
    names = {"inventory": min(build.inputs.inventories), "removed inventory": "WY_2001", "anything else": ""}
    Ledger(build.workspace).record(
        {pipeline.WRITTEN_FROM: written_from | ({"earlier": names[outdated]} if outdated else {})}
    )
    monkeypatch.setattr(pipeline, "QUICKLY_REWRITTEN_BYTES", 0 if is_large else 10**9)
    monkeypatch.setattr(publishing, "deleted_share", lambda _: deleted_share)
    with mock.patch.object(publishing, "rewrite_results") as rewrite:
        pipeline.Pipeline(build, Graph.of(build.workspace))._clear_leftovers()
    assert rewrite.called is is_rewritten


def test_no_model_that_is_by_state_reads_a_rank(cases_workspace):
    """Ranks run across states, so they change where nothing else has."""
    models = Graph.of(cases_workspace).models.values()
    across_states = r"(?<!null as )\b(?!state_)\w+_rank(_today)?\b"
    assert [m.name for m in models if "by_state" in m.tags and re.search(across_states, m.sql)] == []
