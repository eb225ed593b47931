"""Takes files into a workspace: each is read once to prove it usable, archived, and remembered."""

import datetime
import hashlib
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError

from warehouse import archive
from warehouse.errors import InputError, SpanRiskError
from warehouse.event_names import EVENT_RECORDS, event_key
from warehouse.inputs import Inputs, StoredFile, WaitingScenario, Watch, identify
from warehouse.readers.files import Document, Wanted, documents, files_at, is_data_file, skipped_at
from warehouse.workspace import Store, write_text

SURVEY_FORMAT = 4
MOST_NAMED = 20  # of the files that are passed over


@dataclass(frozen=True)
class FileRule:
    """How one kind of file is taken in."""

    survey: Callable[[Document, StoredFile], dict]  # raises if the file is unusable; what it finds is kept
    wanted: Wanted | None = None
    accumulates: bool = False
    pack: Callable[[Path], Document] | None = None
    is_record: bool = False  # every version of every file is kept


def signature(path: Path, wanted: Wanted = is_data_file) -> str:
    """Changes when a file at `path` is added, removed or saved."""
    stats = [(str(file), file.stat()) for file in files_at(path, wanted)]
    return hashlib.sha256(repr([(name, s.st_size, s.st_mtime_ns) for name, s in stats]).encode()).hexdigest()


@dataclass(frozen=True)
class Registry:
    """Changes `inputs` in memory. They are saved only when a build is published."""

    workspace: Store
    inputs: Inputs
    rules: Mapping[str, FileRule]
    say: Callable[[str], None]

    def add_files(self, kind: str, paths: Sequence[Path], *, beneath: bool = False) -> None:
        """A kind accumulates, the latest taking precedence, or replaces the last.

        A download goes `beneath` the user's own files, and above earlier downloads.
        """
        found = {path: self._proven(kind, path) for path in paths}
        if not self.rules[kind].accumulates and not self.rules[kind].is_record:
            self.remove_files(kind)
        for path, fresh in found.items():
            self._hold(kind, path, fresh, beneath=beneath)

    def add_waiting_scenario(self, path: Path) -> None:
        try:
            note = WaitingScenario.model_validate_json(path.read_bytes())
        except ValidationError:
            raise InputError(path, "is damaged; run `shakemap` or `inspect` again") from None
        for file in note.files():
            file.open(self.workspace)
        if note.file:
            self.inputs.scenarios[note.event_id] = note.file
        if note.record:
            self._add_versions(EVENT_RECORDS, [note.record])

    def remove_event(self, name: str) -> None:
        """Its findings stay."""
        records, scenarios = self.inputs.of(EVENT_RECORDS), self.inputs.scenarios
        held = dict.fromkeys([*scenarios, *(record.name for record in records)])
        if not (gone := [event for event in held if event_key(event) == event_key(name)]):
            raise SpanRiskError(f"no scenario {name}; the workspace holds {', '.join(held) or 'none'}")
        self.inputs.scenarios = {event: file for event, file in scenarios.items() if event not in gone}
        self.inputs.files[EVENT_RECORDS] = [record for record in records if record.name not in gone]

    def add_document(self, kind: str, document: Document) -> None:
        """One that a command has made. It has no path to watch, and replaces the last of its kind."""
        stored = identify(document, document.name)
        self.facts(kind, stored, document)
        archive.store(self.workspace, document, stored.sha256)
        self.remove_files(kind)
        self.inputs.files[kind] = [stored]

    def changed_paths(self, kind: str) -> list[Watch]:
        """The remembered paths that have changed, apart from the inbox's and the downloads."""
        return [
            watch
            for watch in self.inputs.watches
            if watch.kind == kind
            and (path := Path(watch.path)).parent != self.workspace.inbox
            and not path.is_relative_to(self.workspace.downloads)
            and self.has_changed(kind, path)
        ]

    def take_in_changes(self, kind: str) -> None:
        for path in (Path(watch.path) for watch in self.changed_paths(kind)):
            self._hold(kind, path, self._proven(kind, path))

    def remove_files(self, kind: str) -> None:
        removed = self.inputs.files.pop(kind, [])
        if removed and self.rules[kind].is_record:
            self.inputs.retired += removed
            self.say(f"Their files stay in the archive. {self.workspace.inputs} lists them, under `retired`.")
        self.inputs.watches = [watch for watch in self.inputs.watches if watch.kind != kind]

    def has_changed(self, kind: str, path: Path) -> bool:
        """A path that has gone is no change: the archive has its files."""
        seen = {
            watch.signature for watch in self.inputs.watches if (watch.kind, watch.path) == (kind, str(path))
        }
        return bool(files_at(path, self._wanted(kind))) and signature(path, self._wanted(kind)) not in seen

    def watch(self, kind: str, path: Path, year: int | None = None) -> None:
        path = path.resolve()
        watch = Watch(kind=kind, path=str(path), signature=signature(path, self._wanted(kind)), year=year)
        self.inputs.watches = [w for w in self.inputs.watches if (w.kind, w.path) != (kind, watch.path)] + [
            watch
        ]

    def prove_download(self, kind: str, path: Path) -> list[dict]:
        """A download's `accept`. It is read under the name that it will have, and so only once."""
        from warehouse.downloads.downloader import place_of

        facts = []
        for document in documents(path, self._wanted(kind)):
            document.name = document.name.replace(path.as_posix(), place_of(path).as_posix(), 1)
            stored = identify(document, str(path))
            facts.append(self.facts(kind, stored, document))
        return facts

    def _proven(self, kind: str, path: Path) -> list[StoredFile]:
        return [stored for stored, _ in self.accept(kind, path)]

    def _hold(self, kind: str, path: Path, fresh: list[StoredFile], *, beneath: bool = False) -> None:
        self.watch(kind, path)
        if self.rules[kind].is_record:
            today = {"given_on": datetime.date.today().isoformat()}
            return self._add_versions(kind, [file.model_copy(update=today) for file in fresh])
        replaced = {(file.sha256, file.name) for file in fresh}
        others = [
            f
            for f in self.inputs.of(kind)
            if f.origin != fresh[0].origin and (f.sha256, f.name) not in replaced
        ]
        own = [f for f in others if beneath and not Path(f.origin).is_relative_to(self.workspace.downloads)]
        self.inputs.files[kind] = [f for f in others if f not in own] + fresh + own

    def _add_versions(self, kind: str, fresh: list[StoredFile]) -> None:
        """A file that has changed goes after its earlier versions, which stay."""
        latest = {file.name: file.sha256 for file in self.inputs.of(kind)}
        changed = [file for file in fresh if latest.get(file.name) != file.sha256]
        self.inputs.files[kind] = self.inputs.of(kind) + changed

    def accept(self, kind: str, path: Path) -> Iterator[tuple[StoredFile, dict]]:
        """A file that was read before is known by its hash, which keeps an unchanged build quick."""
        path = path.resolve()
        pack = self.rules[kind].pack
        for document in [pack(path)] if pack else documents(path, self._wanted(kind)):
            stored = identify(document, str(path))
            with archive.storing(self.workspace, document, stored.sha256):
                facts = self.facts(kind, stored, document)
            yield stored, facts
        if skipped := skipped_at(path, self._wanted(kind)):
            more = f", and {len(skipped) - MOST_NAMED:,} more" if len(skipped) > MOST_NAMED else ""
            self.say(f"{path}: skipped, by their names: {', '.join(skipped[:MOST_NAMED])}{more}")

    def facts(self, kind: str, stored: StoredFile, document: Document | None = None) -> dict:
        """What its survey found. Without `document`, the archive's copy is read if need be."""
        label = hashlib.sha256(f"{SURVEY_FORMAT} {kind} {stored.name} {stored.sha256}".encode()).hexdigest()
        record = self.workspace.work / "surveys" / f"{label}.json"
        with suppress(FileNotFoundError, ValueError):
            return json.loads(record.read_bytes())
        self.say(f"Reading {stored.name}")
        write_text(
            record, json.dumps(self.rules[kind].survey(document or stored.open(self.workspace), stored))
        )
        return json.loads(record.read_text())

    def _wanted(self, kind: str) -> Wanted:
        return self.rules[kind].wanted or is_data_file
