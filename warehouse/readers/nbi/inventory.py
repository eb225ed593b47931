"""Reads an inventory in any format into records that know their state, or problems that say why not."""

import datetime
import html
import html.entities
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import PurePosixPath

import polars as pl

from warehouse.errors import InputError
from warehouse.readers.delimited_text import MOST_BAD_LINES
from warehouse.readers.files import Document
from warehouse.readers.nbi import arcgis, delimited, fixed_width, infobridge, snbi
from warehouse.readers.nbi.items import DECIMAL_POSITION, ITEMS, RECORD_SCHEMA, Item
from warehouse.readers.nbi.missing_items import missing_item_notes
from warehouse.readers.problems import Problem
from warehouse.states import states

# Each gives None for a file of another format.
FORMATS = {
    "snbi": snbi.read,
    "arcgis": arcgis.read,
    "delimited": delimited.read,
    "infobridge": infobridge.read,
    "fixed_width": fixed_width.read,
}
MOST_SET_ASIDE_SHARE = 0.1
MOST_ROWS = 1_500_000  # the nation has 625,000, and 750,000 with the routes under them
FEW_ROWS = 3  # so that one bad row does not refuse a small file
SCIENTIFIC = r"^\d(([.,]\d+)?[Ee][-+]|[.,]\d+[Ee])\d+$"
ROUNDED_BY_EXCEL = "a spreadsheet has rounded the structure number; import that column as text"
MONTH = "(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
DATE = rf"^(\d\d?-{MONTH}(-\d\d)?|{MONTH}-\d\d|\d\d?/\d\d?/\d{{4}}|\d{{4}}-\d\d-\d\d 00:00:00)$"
DATED_BY_EXCEL = "a spreadsheet has turned the structure number into a date; import that column as text"
POSITION_DIGITS = {"latitude_dms": 8, "longitude_dms": 9}
NAMES = ("feature_crossed", "facility_carried", "location")
ESCAPE = r"&(?:#\d{1,5}|#[xX][0-9A-Fa-f]{1,4}|[A-Za-z]{2,8});"
# What a field's width leaves of an escape
CUT_ESCAPE = r"&(?:#\d{0,5}|#[xX][0-9A-Fa-f]{0,4}|[A-Za-z][a-z]{1,7}|[a-z])$"
DOS_LETTERS = str.maketrans("¥¤", "Ññ")
FIRST_YEAR, FIRST_SNBI_YEAR = 1972, 2026


@dataclass(frozen=True)
class InventoryFile:
    records: pl.DataFrame
    problems: list[Problem]

    @property
    def states(self) -> list[str]:
        """Most bridges first."""
        counts = self.records["state"].value_counts()
        return counts.sort("count", "state", descending=[True, False])["state"].to_list()


def read_inventory(document: Document) -> InventoryFile:
    name, document = document.name, document.unpacked()
    found = next(((form, table) for form, read in FORMATS.items() if (table := read(document))), None)
    if found is None:
        raise InputError(
            name,
            "is not a bridge inventory: it has neither NBI columns, such as STRUCTURE_NUMBER_008, "
            "nor fixed-width records",
        )
    form, (rows, problems) = found
    if rows.is_empty():
        _refuse_if_mostly_lost(name, 0, [p for p in problems if p.action == "set_aside"])
    if len(rows) > MOST_ROWS:
        raise InputError(name, f"has more than the limit of {MOST_ROWS:,} rows")
    problems = [*problems, *_missing_columns(name, form, rows), *_lost_zeros(name, rows)]
    if (stateless := len(rows) - rows["state_code"].str.contains(r"\d").sum()) > MOST_BAD_LINES:
        raise InputError(name, f"{stateless:,} of {len(rows):,} rows are unusable: they have no state code")
    records = _tidy(pl.concat([RECORD_SCHEMA.to_frame(), rows], how="diagonal")).with_columns(
        source_file=pl.lit(name), inventory_format=pl.lit(form)
    )

    numbers, unusable = records["structure_number"], set[int]()
    for is_unusable, column, cause in (
        (records["state"].is_null(), "state_code", "the state code is missing, or is no state's"),
        (numbers.is_null(), "structure_number", "the structure number is missing"),
        (numbers.str.contains(SCIENTIFIC) | _was_rounded(records), "structure_number", ROUNDED_BY_EXCEL),
        (numbers.str.contains(DATE), "structure_number", DATED_BY_EXCEL),
    ):
        for line, value in records[is_unusable.arg_true(), ["line", column]].iter_rows():
            if line not in unusable:
                problems.append(Problem(name, line, column, value, cause, "set_aside"))
                unusable.add(line)
    records = records.filter(~pl.col("line").is_in(unusable)) if unusable else records
    _refuse_if_mostly_lost(name, len(records), [p for p in problems if p.action == "set_aside"])
    return InventoryFile(records, problems)


def _tidy(records: pl.DataFrame) -> pl.DataFrame:
    """One spelling for each value, so that a bridge gives the same row from every format."""
    cells = []
    few_values = [i.column for i in ITEMS if i.kind != "text" and i.column not in POSITION_DIGITS]
    distinct = records.select(pl.col(few_values).drop_nulls().unique().implode()).row(0, named=True)
    for item in ITEMS:
        cell = pl.col(item.column)
        if item.kind == "text":
            bare = cell.str.strip_prefix("'").str.strip_suffix("'").str.strip_chars().replace("", None)
            cell = pl.when(cell.str.starts_with("'")).then(bare).otherwise(cell)
        elif digits := POSITION_DIGITS.get(item.column):
            cell = cell.str.strip_chars("' ").str.replace(r"\.0*$", "").replace("", None)
            cell = pl.when(cell.str.contains("^[0-9]+$")).then(cell.str.zfill(digits)).otherwise(cell)
        else:
            tidied = {value: _tidy_value(value, item) for value in distinct[item.column]}
            if changed := {old: new for old, new in tidied.items() if old != new}:
                cell = cell.replace(changed)
        cells.append(cell.alias(item.column))
    postal_codes = dict(states().select("state_code", "state").iter_rows())
    tidy = records.lazy().with_columns(cells)
    tidy = tidy.with_columns(state=pl.col("state_code").replace_strict(postal_codes, default=None))
    for dms, degrees in DECIMAL_POSITION.items():
        tidy = tidy.with_columns(pl.when(pl.col(dms).fill_null("").str.contains("^0*$")).then(degrees))
    records = tidy.collect()
    return records.with_columns(_unescaped(records[column]) for column in NAMES)


def _tidy_value(value: str, item: Item) -> str | None:
    value = value.strip("' ")
    if item.kind == "number":
        parts = re.fullmatch(r"\+?0*(\d*)(?:\.(\d*?)0*)?", value[:100])
        if parts and re.search(r"\d", value):
            return (parts[1] or "0") + (f".{parts[2]}" if parts[2] else "")
        return value or None
    if item.column in ("place_code", "inspection_date"):  # the codes long enough for a thousands separator
        value = re.sub(r"^(\d\d?)[,.\s](\d{3})$", r"\1\2", value)
    code = re.sub(r"(?<=\d)[.,]0+$", "", value.upper())
    if item.column == "state_code" and len(code) == 3 and code.isdigit():
        return code[:2]  # the third digit is the FHWA region
    return code.zfill(item.code_width) if code.isdigit() else code or None


def _was_rounded(records: pl.DataFrame) -> pl.Series:
    """2.00211E+14 saved again is 200211000000000, which only its repeats give away."""
    suspects = records[records["structure_number"].str.contains(r"^[1-9]\d{5}0{6,9}$").arg_true()]
    repeats = suspects.filter(pl.struct("state", "structure_number", "record_type").is_duplicated())
    return records["line"].is_in(repeats["line"].to_list())


def _missing_columns(name: str, form: str, rows: pl.DataFrame) -> list[Problem]:
    if form == "snbi":  # whose rows have every item, or one that stands for it
        return []
    headings = {item.column: item.fhwa_heading for item in ITEMS}
    if form == "infobridge":
        headings = {column: infobridge.HEADINGS[DECIMAL_POSITION.get(column, column)] for column in headings}
    return missing_item_notes(name, rows.columns, headings)


def _unescaped(names: pl.Series) -> pl.Series:
    """Some states' files have HTML's escapes, and Puerto Rico's has DOS's codes for Ñ and ñ."""
    mended = {}
    for name in map(str, names.filter(names.str.contains(f"{ESCAPE}|{CUT_ESCAPE}|[¥¤]")).unique()):
        text = re.sub(CUT_ESCAPE, _finished, name.replace("&amp;", "&"))
        text = re.sub(ESCAPE, lambda found: html.unescape(found[0]), text).strip()
        mended[name] = re.sub(r"(?<=[^\W\d])[¥¤]", lambda found: str(found[0]).translate(DOS_LETTERS), text)
    return names.replace(mended) if mended else names


def _finished(found: re.Match[str]) -> str:
    """The letter, or nothing if too little is left to tell. In `Main&Oak` there is no escape to finish."""
    cut, name = found[0], found.string
    if name.count("#") > name.count("&#"):  # "RAMPS #1&#2"
        return cut
    if cut.startswith("&#"):
        return f"{cut};" if re.fullmatch(r"&#(\d{3,}|3[3-9]|[4-9]\d|[xX]\w\w+)", cut) else ""
    if cut[1:] in html.entities.name2codepoint:
        return f"{cut};"
    is_alone_in_lower_case = name.removesuffix(cut).isupper()
    is_begun = any(entity.startswith(cut[1:]) for entity in html.entities.name2codepoint)
    return "" if is_alone_in_lower_case and is_begun else cut


def _lost_zeros(name: str, rows: pl.DataFrame) -> list[Problem]:
    if "design_code" not in rows.columns:
        return []
    shows_loss = pl.col("design_code").str.contains(r"^\d$").any()
    could_lose = pl.col("structure_number").str.contains(r"^[1-9]\d{0,13}$").any()
    if not rows.select(shows_loss & could_lose).item():
        return []
    cause = (
        "a spreadsheet has dropped leading zeros; codes have theirs back, but structure numbers may be short"
    )
    return [Problem(name, None, "structure_number", None, cause, "noted")]


def _refuse_if_mostly_lost(name: str, kept: int, set_aside: list[Problem]) -> None:
    total = kept + len(set_aside)
    if not total:
        raise InputError(name, "holds no bridges")
    if not kept or len(set_aside) > max(MOST_SET_ASIDE_SHARE * total, FEW_ROWS):
        cause = Counter(problem.problem for problem in set_aside).most_common(1)[0][0]
        first = next(problem for problem in set_aside if problem.problem == cause)
        example = f"line {first.line}" + (
            f" ({first.value[:40]!r})" if first.column_name and first.value else ""
        )
        raise InputError(name, f"{len(set_aside):,} of {total:,} rows are unusable, as at {example}: {cause}")


def year_in_name(name: str) -> int | None:
    """From FHWA's own names, such as VT22.txt and 2022AllRecordsDelimitedAllStates.txt, or their folder's."""
    this_year, postal_codes = datetime.date.today().year, "|".join(states()["state"])
    for part in reversed(PurePosixPath(name).parts[-2:]):
        if part.lower().startswith("bridgesexport_"):  # InfoBridge's name has the day of the export
            continue
        if short := re.match(rf"(?:{postal_codes})(\d\d)(?!\d)", part.upper()):
            year = _full_year(int(short[1]))
        elif full := re.search(r"(?<!\d)(19|20)\d\d(?!\d)", part):
            year = int(full[0])
        else:
            continue
        if FIRST_YEAR <= year <= this_year + 1:
            return year
    return None


def year_of_last_inspections(records: pl.DataFrame) -> int | None:
    """An inventory is sent in each spring, so an inspection in the last quarter belongs to the next one."""
    this_year = datetime.date.today().year
    dates = (
        (_full_year(int(date[2:])), int(date[:2]))
        for date in records["inspection_date"].unique()
        if re.fullmatch(r"(0[1-9]|1[0-2])\d\d", date or "")
    )
    latest = max(
        (min(year + (month > 9), this_year) for year, month in dates if year <= this_year), default=None
    )
    # Taken for an earlier year, an SNBI file would replace that year's inventory.
    return max(latest or 0, FIRST_SNBI_YEAR) if records["inventory_format"][0] == "snbi" else latest


def _full_year(two_digits: int) -> int:
    return two_digits + (1900 if two_digits >= FIRST_YEAR % 100 else 2000)
