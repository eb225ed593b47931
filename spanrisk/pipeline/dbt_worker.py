"""The process in which dbt runs: it reads requests from stdin and answers on stdout.

It loads dbt while the build loads Dagster, and stays for later calls. It ends with its parent.
"""

import gc
import json
import os
import pickle
import queue
import signal
import sys
import threading
from pathlib import Path
from typing import Any, BinaryIO

MANIFEST, OUTLINE = "manifest.msgpack", "outline.json"
ITEM, END = "item", "end"  # a reply is any number of items, and then its fault or None
CHOSEN = "chosen_for_this_call"
SILENCE = '{"silence": ["NoNodesForSelectionCriteria", "NothingToDo"]}'


def _invoke(arguments: list[str], options: dict[str, str], manifest: Any = None, *callbacks: Any) -> Any:
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager
    from dbt.cli.main import dbtRunner

    options = options | {"--log-level": "none", "--log-level-file": "warn"}
    try:
        flags = [f"{flag}={value}" for flag, value in options.items()]
        outcome = dbtRunner(manifest, list(callbacks)).invoke([*arguments, "--no-write-json", *flags])
    finally:
        DuckDBConnectionManager.close_all_connections()
    if not outcome.success:
        gc.collect()  # a connection that was left open holds the database until it is collected
    if outcome.exception:
        raise outcome.exception
    return outcome.result


def _outline(manifest: Any) -> list[dict[str, Any]]:
    """What the graph needs of each seed, model and test."""

    def name_of(unique_id: str) -> str:
        return str((manifest.nodes.get(unique_id) or manifest.sources[unique_id]).name)

    def checked_model(node: Any) -> str | None:
        if node.resource_type != "test":
            return None
        attached = getattr(node, "attached_node", None)
        return name_of(attached) if attached else node.config.meta.get("checks", node.refs[-1].name)

    return [
        {
            "name": node.name,
            "kind": str(node.resource_type),
            "folder": node.fqn[1] if len(node.fqn) > 2 else "",
            "description": node.description,
            "columns": {name: column.description for name, column in getattr(node, "columns", {}).items()},
            "parents": sorted(map(name_of, getattr(node.depends_on, "nodes", ()))),
            "checks": checked_model(node),
            "sql": node.raw_code,
            "tags": node.tags,
            "is_table": node.config.materialized == "table",
            "relation": None if node.is_ephemeral else f'"{node.schema}"."{node.alias}"',
            "settings": [node.checksum.checksum, node.config.to_dict(), getattr(node, "test_metadata", None)],
        }
        for node in manifest.nodes.values()
    ]


class Dbt:
    """Each method answers one kind of request."""

    def __init__(self, replies: BinaryIO) -> None:
        self._replies, self._one_at_a_time = replies, threading.Lock()
        self._spare: dict[Path, Any] = {}  # a run changes its manifest, so the next is loaded while idle
        self._has_run = False

    def send(self, kind: str, content: object) -> None:
        with self._one_at_a_time:
            pickle.dump((kind, content), self._replies)
            self._replies.flush()

    def parse(self, options: dict[str, str]) -> None:
        from dbt.parser.manifest import extended_mashumaro_encoder

        manifest = _invoke(["parse", "--no-partial-parse"], options)
        self.send(ITEM, (MANIFEST, manifest.to_msgpack(extended_mashumaro_encoder)))
        self.send(ITEM, (OUTLINE, json.dumps(_outline(manifest), default=str).encode()))

    def _manifest(self, parsed: Path) -> Any:
        from dbt.contracts.graph.manifest import Manifest
        from dbt.parser.manifest import extended_mashumuro_decoder

        return self._spare.pop(parsed, None) or Manifest.from_msgpack(
            (parsed / MANIFEST).read_bytes(), decoder=extended_mashumuro_decoder
        )

    def get_ready(self, options: dict[str, str], parsed: Path) -> None:
        """dbt's first call is the slowest, so one is made that selects nothing and opens no database."""
        manifest = self._manifest(parsed)
        if not self._has_run:
            _invoke(
                ["build", "--select", f"tag:{CHOSEN}", "--warn-error-options", SILENCE], options, manifest
            )
        else:
            gc.collect()
        self._spare, self._has_run = {parsed: manifest}, True

    def run(self, options: dict[str, str], parsed: Path, arguments: list[str], chosen: set[str]) -> None:
        """The chosen nodes are tagged, since dbt searches the whole project for each name given."""
        manifest, sent, self._has_run = self._manifest(parsed), set(), True
        for node in manifest.nodes.values():
            if node.name in chosen:
                node.tags = [*node.tags, CHOSEN]

        def report(name: str, outcome: Any, failures: int | None) -> None:
            if name not in sent:
                sent.add(name)
                self.send(ITEM, _result(name, outcome, failures))

        def on_event(event: Any) -> None:
            if event.info.name == "NodeFinished":
                outcome = event.data.run_result
                report(event.data.node_info.node_name, outcome, outcome.num_failures)

        for result in _invoke(arguments, options, manifest, on_event):  # any that had no event
            report(result.node.name, result, result.failures)


def _result(name: str, outcome: Any, failures: int | None) -> dict[str, Any]:
    row_count = dict(outcome.adapter_response.items()).get("rows_affected")
    return {
        "name": name,
        "status": str(outcome.status),
        "message": " ".join((outcome.message or "").split()),
        "failures": failures or 0,
        "row_count": None if row_count is None else int(row_count),
        "seconds": outcome.execution_time,
    }


def _listen(requests: queue.SimpleQueue[Any]) -> None:
    """Ends the process at once with its parent, so that a killed build writes nothing more."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    worker = Dbt(os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    gc.disable()  # dbt is a million objects, which last as long as the process
    import dbt.adapters.duckdb
    import dbt.cli.main
    import dbt.task.build  # noqa: F401

    gc.freeze()
    while True:
        action, variables, arguments = requests.get()
        os.environ.update(variables)
        fault = None
        try:
            getattr(worker, action)(*arguments)
        except Exception as error:
            fault = " ".join(str(error).split()) or repr(error)
        if action != "get_ready":  # nobody waits for that, and a run meets the same fault
            worker.send(END, fault)


if __name__ == "__main__":
    serve()
