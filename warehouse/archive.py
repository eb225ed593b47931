"""A copy of each input file under its hash. A copy is checked against that hash whenever it is read."""

import hashlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from warehouse.errors import InputError
from warehouse.readers.document import Document, LargeDocument
from warehouse.readers.files import document_at, documents
from warehouse.workspace import Store, flush_to_disk, replacing

COMPRESSED_ABOVE_BYTES = 2**29  # for JSON, which shrinks thirtyfold
COMPRESSED = ".zst"


def sha256_of(document: Document) -> str:
    digest = hashlib.sha256()
    for block in document.blocks():
        digest.update(block)
    return digest.hexdigest()


def path_of(workspace: Store, sha256: str) -> Path:
    compressed = workspace.archive / (sha256 + COMPRESSED)
    return compressed if compressed.exists() else workspace.archive / sha256


def sound_copy(workspace: Store, name: str, sha256: str) -> Document | None:
    """None if it has gone or is damaged."""
    path = path_of(workspace, sha256)
    with suppress(InputError, OSError):
        if path.suffix != COMPRESSED:
            document = document_at(path, name)
        else:
            import pyarrow as pa

            document = LargeDocument(name, lambda: pa.input_stream(path, "zstd"), COMPRESSED_ABOVE_BYTES)
        if sha256_of(document) == sha256:
            return document
    return None


def _copy(document: Document, sha256: str, file: IO[bytes]) -> None:
    digest = hashlib.sha256()
    with file:
        for block in document.blocks():
            digest.update(block)
            file.write(block)
    if digest.hexdigest() != sha256:
        raise InputError(document.name, "changed while it was being read; give it again")


@contextmanager
def storing(workspace: Store, document: Document, sha256: str) -> Iterator[None]:
    """Copies it while the caller reads it, and keeps nothing if that fails. It replaces a damaged copy."""
    if sound_copy(workspace, document.name, sha256):
        yield
        return
    is_compressed = document.size > COMPRESSED_ABOVE_BYTES and document.may_be_any_size()
    damaged, path = path_of(workspace, sha256), workspace.archive / (sha256 + COMPRESSED * is_compressed)
    with replacing(path) as scratch, ThreadPoolExecutor(1) as pool:
        if is_compressed:
            import pyarrow as pa

        file = pa.output_stream(scratch, "zstd") if is_compressed else scratch.open("wb")
        jobs = pool.submit(_copy, document, sha256, file), pool.submit(flush_to_disk, scratch)
        yield
        for job in jobs:
            job.result()
    if damaged != path:
        damaged.unlink(missing_ok=True)


def store(workspace: Store, document: Document, sha256: str) -> None:
    with storing(workspace, document, sha256):
        pass


def restore(workspace: Store, name: str, sha256: str, origin: str) -> Document | None:
    """From the path that was given, if that still holds the same bytes."""
    with suppress(InputError):
        is_joined = name.endswith("*.json")  # the pages of one reply
        for document in documents(Path(origin), lambda path: is_joined or name.endswith(path.name)):
            if sha256_of(document) == sha256:
                store(workspace, document, sha256)
                return sound_copy(workspace, name, sha256)
    return None
