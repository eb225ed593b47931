"""What code is running, for the steps' keys and for `build_info`."""

import hashlib
import importlib.metadata
import json
from functools import cache
from pathlib import Path

from models_fe.versioning import source_version
from spanrisk.pipeline.discovery import PACKAGE

SOURCE_SUFFIXES = (".py", ".sql", ".yml", ".csv", ".json", ".gz", ".md")
PACKAGES = ("analysis", "models_fe", "warehouse", "spanrisk")
LIBRARIES = (
    "dagster",
    "dbt-core",
    "dbt-duckdb",
    "duckdb",
    "numba",
    "numpy",
    "openseespy",
    "polars",
    "pymc",
    "scipy",
)


def hash_of(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()


def dbt_folder() -> Path:
    """The wheel carries the dbt project inside this package. A checkout has it alongside."""
    return PACKAGE / "dbt" if (PACKAGE / "dbt").is_dir() else PACKAGE.with_name("dbt")


@cache
def digest(*paths: Path) -> str:
    """Of the source at these paths, whatever its line endings and wherever it is installed."""
    hashed = hashlib.sha256()
    for path in paths:
        found = {file.relative_to(path.parent).as_posix(): file for file in (path, *path.rglob("*"))}
        for name, file in sorted(found.items()):
            if file.suffix in SOURCE_SUFFIXES:
                hashed.update(name.encode() + file.read_bytes().replace(b"\r\n", b"\n"))
    return hashed.hexdigest()


def dbt_digest() -> str:
    return digest(
        *(dbt_folder() / name for name in ("dbt_project.yml", "macros", "models", "seeds", "tests"))
    )


def code_digest() -> str:
    return hash_of([digest(*map(PACKAGE.with_name, PACKAGES)), dbt_digest()])


def module_version(module: str) -> str:
    """Of a module, all of ours that it imports, and the libraries."""
    return hash_of([source_version(module, PACKAGES), library_versions()])


@cache
def library_versions() -> dict[str, str]:
    def version(name: str) -> str:
        try:
            return importlib.metadata.version(name)
        except importlib.metadata.PackageNotFoundError:
            return "not installed"

    return {name: version(name) for name in LIBRARIES}
