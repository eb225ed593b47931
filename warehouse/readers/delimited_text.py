"""Splits the lines under a header into cells, mending or setting aside those that are not standard CSV."""

import csv
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import polars as pl

from warehouse.errors import InputError
from warehouse.readers.files import Document
from warehouse.readers.problems import Problem

MOST_COLUMNS = 16_384  # Excel's
LINES_A_CELL = 20
CHUNK_LINES = 10_000
MOST_BAD_LINES = 65_000  # a tenth of the national inventory
TRIAL_ABOVE_LINES = 2_000_000
CUT_SHORT = "the file ends in the middle of this row"
NOTE = "the line is a note, not a row of the table"
SHIFTED = "the row has more fields than the header, so its values may be in the wrong columns"


@dataclass(frozen=True)
class Header:
    line: int
    delimiter: str | None
    cells: list[str]  # up to the last that is not empty
    positions: dict[str, int]


def cells_of(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return []


def trimmed(rows: pl.DataFrame) -> pl.DataFrame:
    cells = pl.exclude("line")
    return rows.with_columns(cells.str.strip_chars()).with_columns(pl.when(cells != "").then(cells))


def check_bad_rows(problems: list[Problem]) -> None:
    if len(problems) > MOST_BAD_LINES:
        cause = f"over {MOST_BAD_LINES:,} rows are unusable, as at {problems[0]}"
        raise InputError(problems[0].source_file, cause)


def split_rows(
    document: Document, header: Header, pad_short_rows: bool
) -> tuple[pl.DataFrame, list[Problem]]:
    """Polars splits the lines, a chunk at a time, once each is standard CSV with one width."""
    delimiter, text, named = header.delimiter or ",", pl.col("text"), len(header.cells)
    lines = document.lines()
    if len(lines) > TRIAL_ABOVE_LINES:  # so that a vast file of bad lines is refused for its first ones
        start = lines["text"].head(2 * MOST_BAD_LINES).str.join("\n").item()
        split_rows(Document(document.name, start.encode()), header, pad_short_rows)
    with ThreadPoolExecutor(1) as pool:
        has_split_text = False if pad_short_rows else text.str.contains(split_text(delimiter))
        marked = pool.submit(lines.with_columns, is_split=has_split_text)
        counts = _field_counts(document, lines["text"], delimiter)
    body = marked.result().with_columns(fields=counts).slice(header.line)
    body = body.filter(text.str.contains(f'[^\\s"{delimiter}]'))
    # Spreadsheets pad every row with empty fields, so the usual count may exceed the header's.
    usual = body["fields"].drop_nulls().mode().sort().first()
    width = usual if isinstance(usual, int) and named < usual <= MOST_COLUMNS else named
    is_regular = pl.col("fields").eq_missing(width) & text.str.ends_with(delimiter * (width - named))

    mended, problems, left_out = {}, list[Problem](), set[int]()
    irregular = body.filter(~is_regular | pl.col("is_split"))
    last_line = body["line"].max()
    # People leave out empty fields at the end of a row, but not on the last row alone.
    is_cut = (
        irregular["line"].head(2).to_list() == [last_line] and len(body) > 1 and document.utf8[-1:] != b"\n"
    )
    least = 1 if pad_short_rows and not is_cut else named
    if least == 1 and not irregular["text"].str.contains('"').any():
        is_short = (pl.col("fields") < named).and_(~text.str.contains("'"))
        padding = pl.lit(delimiter * width).str.head(width - pl.col("fields").cast(pl.Int64))
        body = body.with_columns(text=pl.when(is_short).then(text + padding).otherwise(text))
        irregular = irregular.filter(~is_short)
    for line, row, is_split in irregular["line", "text", "is_split"].iter_rows():
        if line in left_out:
            continue
        following = lines["text"].slice(line - 1, LINES_A_CELL).to_list() if '"' in row else [row]
        for cells, used in _readings(following, delimiter, named if is_split else None):
            if least <= len(cells) <= width and not "".join(cells[named:]).strip():
                quoted = ('"' + cell.replace('"', '""') + '"' for cell in cells)
                mended[line] = delimiter.join(quoted) + delimiter * (width - len(cells))
                left_out.update(range(line + 1, line + used))
                break
        else:
            cause = _fault(row, len(cells_of(row, delimiter)), named, line == last_line)
            problems.append(Problem(document.name, line, None, row[:500], cause, "set_aside"))
            left_out.add(line)
            check_bad_rows(problems)

    standard = pl.coalesce(pl.col("line").replace_strict(mended, default=None, return_dtype=pl.String), text)
    body = body.filter(~pl.col("line").is_in(left_out)) if left_out else body
    empty = pl.DataFrame(schema={"line": pl.Int64} | dict.fromkeys(header.positions, pl.String))
    numbers = pl.Series([delimiter.join(map(str, range(width)))])
    columns = {column: str(position) for column, position in header.positions.items()}

    def split(chunk: pl.DataFrame) -> pl.DataFrame:
        data = pl.concat([numbers, chunk.select(standard).to_series()]).str.join("\n").cast(pl.Binary).item()
        table = pl.read_csv(data, separator=delimiter, columns=list(columns.values()), infer_schema=False)
        return trimmed(table.select(chunk["line"], **columns))

    with ThreadPoolExecutor(2) as pool:  # one chunk is joined while another is split
        return pl.concat([empty, *pool.map(split, body.iter_slices(CHUNK_LINES))]), problems


def _field_counts(document: Document, lines: pl.Series, delimiter: str) -> pl.Series:
    """Null for a line whose quotes are not those of standard CSV."""
    # Deleting every other byte is several times quicker than counting matches.
    others = bytes(set(range(256)) - set(f"{delimiter}\n".encode()))
    bare = pl.read_lines(document.utf8.translate(None, others) + b"\n").to_series().head(len(lines))
    counts = bare.str.len_bytes() + 1
    with_quotes = lines.str.contains('"', literal=True).arg_true()
    quoted, field = pl.col("text"), f'(?:"(?:[^"]|"")*"|[^"{delimiter}]*)'
    count = quoted.str.replace_all('"[^"]*"', "").str.count_matches(f"[{delimiter}]") + 1
    standard = pl.when(quoted.str.contains(f"^{field}(?:[{delimiter}]{field})*$")).then(count)
    return counts.scatter(with_quotes, lines.gather(with_quotes).to_frame().select(standard).to_series())


def split_text(delimiter: str) -> str:
    """Matches a row in which text that is wrapped in apostrophes runs over several fields."""
    mark, rest = f"[{delimiter}]", f"[^'{delimiter}][^{delimiter}]*"
    return f"(?:^|{mark})'(?:[^{delimiter}]*[^'{delimiter}])?{mark}(?:{rest}{mark})*(?:{rest})?'(?:{mark}|$)"


def _readings(lines: list[str], delimiter: str, split_width: int | None) -> Iterator[tuple[list[str], int]]:
    """Ways to read the row that starts these lines, likeliest first, each with the lines it uses.

    `split_width` is the header's, for a row that has split text. A spreadsheet that saved such a row pushed
    its values along, and dropped as many empty fields from its end.
    """
    mark = re.escape(delimiter)
    if "'" in lines[0] and not re.search(f'(^|{mark}) *"', lines[0]):
        # FHWA wraps text in apostrophes, and escapes neither them nor a comma inside.
        wrapped = f"'(?:(?!{mark}'[^{mark}]).){{0,300}}?'"
        cells = re.findall(f"({wrapped}|[^{mark}]*){mark}", lines[0] + delimiter)
        if split_width:
            is_full = lines[0].count(delimiter) + 1 == split_width
            cells += [""] * (split_width - len(cells) if is_full else 0)
            yield [cell.replace(delimiter, ",") for cell in cells], 1
            return
        yield cells, 1
    reader = csv.reader(
        (re.sub(f'" +(?={mark}|$)', '"', line) + "\n" for line in lines),
        delimiter=delimiter,
        skipinitialspace=True,
        strict=True,
    )
    try:
        cells = next(reader)
        # A stray quote must not swallow the rows after it: no real cell holds a row's worth of delimiters.
        if reader.line_num == 1 or all(c.count(delimiter) < len(cells) - 1 for c in cells if "\n" in c):
            yield cells, reader.line_num
    except csv.Error:
        pass
    if not re.search(f'(^|{mark}) *"[^"]*" *({mark}|$)', lines[0]):
        yield lines[0].split(delimiter), 1


def _fault(row: str, count: int, named: int, is_last: bool) -> str:
    if count > named:
        return SHIFTED
    is_prose = re.match(r"\W*[A-Za-z]+:? |[`*=#_]{3}", row) and not re.search(r"[,;|]\S|\t", row)
    if count <= 2 and is_prose:
        return NOTE
    if is_last:
        return CUT_SHORT
    return "the row has fewer fields than the header, or a stray quotation mark"
