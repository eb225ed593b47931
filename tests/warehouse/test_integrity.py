"""Each kind of stored file, damaged in turn: it is restored or dropped, or else named with its remedy."""

import shutil
import sqlite3
from contextlib import closing

import duckdb
import numpy as np
import polars as pl
import pytest
from support.intakes import take_in

import spanrisk
from models_fe.versioning import model_version
from warehouse import archive, integrity, published, tables
from warehouse.errors import DamagedError, InputError
from warehouse.inputs import Inputs, leave_for_next_build
from warehouse.readers.files import Document
from warehouse.sample_data import inventory_text
from warehouse.simulation_store import SimulationStore
from warehouse.workspace import FORMAT_VERSION, Store

INVENTORY = inventory_text({"structure_number": f"B{number}"} for number in range(60)).encode()
FRAME = pl.DataFrame({"p": np.random.default_rng(1).random(500)})


def cut(path):
    data = path.read_bytes()
    path.write_bytes(data[: data.rfind(b"\n", 0, len(data) // 2) + 1 or len(data) // 2])


def flip(path, share=0.5):
    data = bytearray(path.read_bytes())
    data[int(len(data) * share)] ^= 1
    path.write_bytes(data)


def empty(path):
    path.write_bytes(b"")


harms = pytest.mark.parametrize("harm", [cut, flip, empty])


@pytest.fixture
def given(tmp_path):
    (tmp_path / "VT22.txt").write_bytes(INVENTORY)
    return tmp_path / "VT22.txt"


@pytest.fixture
def workspace(tmp_path, given):
    workspace = Store(tmp_path / "workspace")
    take_in(workspace, nbi=(given,))
    return workspace


def test_a_refused_file_leaves_nothing_in_the_archive(workspace, tmp_path):
    before = set(workspace.archive.iterdir())
    (tmp_path / "NH22.txt").write_text("a letter, and not an inventory\n")
    with pytest.raises(InputError, match="is not a bridge inventory"):
        take_in(workspace, nbi=(tmp_path / "NH22.txt",))
    assert set(workspace.archive.iterdir()) == before


def said_by(check, *arguments):
    said = []
    check(*arguments, said.append)
    return " ".join(said)


@pytest.mark.parametrize("harm", [cut, flip, empty, lambda path: path.unlink()])
def test_archived_copy_is_restored_or_refused_but_never_read(workspace, given, harm):
    inputs, (copy,) = Inputs.load(workspace), workspace.archive.iterdir()
    assert not said_by(integrity.check_archive, workspace, inputs)
    harm(copy)
    assert "has been restored" in said_by(integrity.check_archive, workspace, inputs)
    assert copy.read_bytes() == INVENTORY

    harm(copy)
    moved = given.rename(given.with_name("VT22 again.txt"))
    shutil.rmtree(workspace.work)
    assert "Warning" in said_by(integrity.check_archive, workspace, inputs)
    with pytest.raises(DamagedError, match=f"VT22.txt: its copy .*{copy.name}.*give the file again"):
        inputs.every_file()[0].open(workspace)
    take_in(workspace, nbi=(moved,))
    assert copy.read_bytes() == INVENTORY


def test_other_file_can_replace_one_whose_copy_is_lost(workspace, given):
    cut(next(workspace.archive.iterdir()))
    shutil.rmtree(workspace.work)
    given.write_bytes(INVENTORY.replace(b"1965", b"1966"))
    assert take_in(workspace).every_file()[0].open(workspace).data == given.read_bytes()


@harms
def test_large_json_is_archived_compressed_and_checked(tmp_path, monkeypatch, harm):
    monkeypatch.setattr(archive, "COMPRESSED_ABOVE_BYTES", 1000)
    workspace, document = Store(tmp_path), Document("VT26.json", str(list(range(9000))).encode())
    sha256 = archive.sha256_of(document)
    archive.store(workspace, document, sha256)
    (copy,) = workspace.archive.iterdir()
    assert copy.stat().st_size < document.size / 2
    assert archive.sound_copy(workspace, "", sha256).text() == document.text()
    harm(copy)
    assert archive.sound_copy(workspace, "", sha256) is None


@pytest.mark.parametrize("harm", [cut, empty])
def test_survey_is_made_again_and_the_list_of_inputs_is_named(workspace, given, harm):
    harm(next((workspace.work / "surveys").iterdir()))
    assert list(take_in(workspace, nbi=(given,)).inventories) == ["VT-2022"]
    harm(workspace.inputs)
    with pytest.raises(DamagedError, match=r"inputs\.json: is damaged; restore it"):
        take_in(workspace)


@harms
def test_kept_table_is_restored_from_the_working_one_or_named(workspace, harm):
    tables.write(workspace, "curves", FRAME)
    tables.keep(workspace, "curves")
    workspace.receipt.write_text("[]")
    assert not said_by(integrity.check_kept, workspace)
    harm(workspace.kept / "curves.parquet")
    assert "has been restored" in said_by(integrity.check_kept, workspace)
    assert tables.read_kept(workspace, "curves", FRAME.schema).equals(FRAME)

    harm(workspace.kept / "curves.parquet")
    workspace.receipt.unlink()
    with pytest.raises(
        DamagedError, match=r"curves\.parquet: is damaged\. Restore it from a backup, or delete"
    ):
        integrity.check_kept(workspace, print)


@harms
def test_working_tables_are_dropped(workspace, harm):
    tables.write(workspace, "curves", FRAME)
    workspace.ledger.write_text("{}")
    assert not said_by(integrity.check_caches, workspace)
    harm(*tables.parts(workspace, "curves"))
    assert "all.parquet is damaged" in said_by(integrity.check_caches, workspace)
    assert not workspace.tables.exists()
    assert not workspace.ledger.exists()


@harms
def test_published_file_is_named_whether_it_fails_to_open_or_to_answer(workspace, harm):
    with duckdb.connect(workspace.published) as database:
        database.execute("create table bridges as select hash(range) as id from range(200000)")
        database.execute(
            "create table build_info as "
            f"from (values ('format_version', '{FORMAT_VERSION}'), ('spanrisk', '')) as facts (name, value)"
        )
    harm(workspace.published)
    with pytest.raises(DamagedError, match=r"spanrisk\.duckdb: is damaged; delete it"):
        spanrisk.open(workspace.root).sql("select sum(id) from bridges")
    if harm is not flip:
        assert "is made again" in said_by(integrity.check_caches, workspace)
        with pytest.raises(InputError, match="nothing is published"), published.connect(workspace):
            pass


def store_results(path, model="", keys="abcdefgh"):
    with closing(SimulationStore(path, model)) as store:
        for key in keys:
            store.put(key, {"p": FRAME["p"].to_numpy()})


def stored_keys(path):
    with closing(SimulationStore(path)) as store:
        return "".join(key for key in "abcdefgh" if store.get(key))


@pytest.mark.parametrize("harm", [cut, lambda path: flip(path, 0)])
def test_simulation_store_is_named(workspace, harm):
    store_results(workspace.simulations)
    harm(workspace.simulations)
    with pytest.raises(DamagedError, match=r"simulations\.sqlite: is damaged; restore it .* or delete it"):
        stored_keys(workspace.simulations)


def test_analysis_with_a_changed_byte_counts_as_not_run(workspace):
    store_results(workspace.simulations)
    with closing(sqlite3.connect(workspace.simulations, isolation_level=None)) as database:
        ((stored,),) = database.execute("select arrow from results where key = 'a'")
        changed = stored[:2000] + bytes([stored[2000] ^ 1]) + stored[2001:]
        database.executemany(
            "update results set arrow = ? where key = ?", [(changed, "a"), (stored[:-8], "b")]
        )
    assert stored_keys(workspace.simulations) == "cdefgh"


def test_prune_takes_only_what_nothing_needs(workspace, given):
    (replaced,) = workspace.archive.iterdir()
    given.write_bytes(INVENTORY.replace(b"1965", b"1966"))
    take_in(workspace)
    leave_for_next_build(workspace, "quake", Document("grid.xml", b"waiting"), "")
    (workspace.downloads / "unused").mkdir(parents=True)
    (workspace.downloads / "unused" / "VT21.txt").write_text("old")
    store_results(
        workspace.simulations, f"analysis.fragility.hazus {model_version('analysis.fragility.hazus')}", "ab"
    )
    store_results(workspace.simulations, "analysis.fragility.hazus earlier", "cd")
    store_results(workspace.simulations, "", "e")

    opened, before = spanrisk.open(workspace.root), set(workspace.archive.iterdir())
    listed = opened.prune(dry_run=True)
    assert listed["path"].to_list() == [f"archive/{replaced.name}", "downloads/unused", "simulations.sqlite"]
    assert listed["bytes"].head(2).to_list() == [len(INVENTORY), 3]
    assert opened.prune().equals(listed)
    assert set(workspace.archive.iterdir()) == before - {replaced}
    assert stored_keys(workspace.simulations) == "ab"
    assert opened.prune(simulations=True)["what"].to_list() == ["2 analyses"]

    workspace.inputs.unlink()
    with pytest.raises(InputError, match="no telling what is needed"):
        opened.prune()
