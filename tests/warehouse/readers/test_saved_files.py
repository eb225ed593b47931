"""Inventories as people save them: the clean file's result, or a message that names the cause."""

import codecs
import gzip
import json
import struct
import unicodedata
import zipfile

import pytest
from polars.testing import assert_frame_equal
from support import inventories as made

from warehouse.errors import InputError
from warehouse.readers.files import Document, documents, skipped_at
from warehouse.readers.nbi.inventory import read_inventory
from warehouse.readers.sheets import CUT_SHORT

ROWS = made.bridges(4)
CLEAN, TABLE = made.delimited(ROWS), made.grid(ROWS)
HEADER, *LINES = CLEAN.splitlines(keepends=True)


def read(data):
    return read_inventory(Document("VT22.txt", data.encode() if isinstance(data, str) else data))


def set_aside(found):
    return {problem.line: problem.problem for problem in found.problems if problem.action == "set_aside"}


def typed(cell):
    """As Excel takes a cell: a number if it can be one."""
    return float(cell) if cell.replace(".", "").isdigit() else cell


def changed(heading, *cells):
    return [row | {heading: cell} for row, cell in zip(made.bridges(len(cells)), cells, strict=True)]


SAVED = {
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "windows-1252": CLEAN.encode("cp1252"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "macOS accents": unicodedata.normalize("NFD", CLEAN),
    "old Mac line ends": CLEAN.replace("\r\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "gzip": gzip.compress(CLEAN.encode()),
    "tabs": made.joined(TABLE, "\t"),
    "pipes": made.joined(TABLE, "|"),
    "decimal commas": made.joined(TABLE, ";").replace(".", ","),
    "thousands": CLEAN.replace(",1500,", ',"1,500",').replace(",46000,", ',"46,000",'),
    "hard spaces in a workbook": made.workbook(
        [[cell.replace(" ", "\u00a0") for cell in row] for row in TABLE]
    ),
    "quoted": made.joined([[f'"{cell}"' for cell in row] for row in TABLE]),
    "quoted and spaced": made.joined([[f'"{cell}"' for cell in row] for row in TABLE], " , "),
    "lower case": HEADER.lower().replace("_", " ") + "".join(LINES),
    "reversed columns": made.joined([row[::-1] for row in TABLE]),
    "titles": "x^2 Vermont bridges, 2022\n\n" + CLEAN,
    "empty rows": HEADER + ",,,\n\n".join(LINES),
    "padded rows": CLEAN.replace("\r\n", ",,\r\n"),
    "joined files": HEADER + "".join(LINES[:2]) + "\ufeff" + HEADER + "".join(LINES[2:]),
    "lost zeros": CLEAN.replace(",0", ",").replace(",00000000TEST", ",000000000TEST"),
    "workbook": made.workbook([["Notes"]], [[typed(cell) for cell in row] for row in TABLE], first_row=2),
}


@pytest.mark.parametrize("way", SAVED)
def test_gives_the_clean_result(way):
    found = read(SAVED[way])
    assert_frame_equal(found.records.drop("line"), read(CLEAN).records.drop("line"))
    assert not found.problems


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le"])
@pytest.mark.parametrize(
    "text", ["a,b\né,°\n", "Cañón\n" * 9, "a" * 2**18 + "\n" + "b" * (2**18 - 2) + "’é"], ids=len
)
def test_short_or_late_accents_are_read_as_written(text, encoding, monkeypatch):
    monkeypatch.setattr("warehouse.readers.document.BLOCK_BYTES", 2**18 + 2)
    assert Document("file", text.encode(encoding)).text() == text


def test_lines_are_those_that_the_user_sees():
    assert read(SAVED["titles"]).records["line"].to_list() == [4, 5, 6, 7]
    assert read(SAVED["empty rows"]).records["line"].to_list() == [2, 5, 8, 11]
    assert read(SAVED["workbook"]).records["line"].to_list() == [4, 5, 6, 7]


def test_commas_and_quotes_inside_fhwa_text():
    names = ["BARRE, EAST", '12" PIPE', "O'NEAL, JR. RD", '"OLD" MILL']
    found = read(made.delimited(changed("LOCATION_009", *names)))
    assert found.records["location", "length_m"].rows() == [(name, "122") for name in names]


def test_line_break_inside_a_quoted_cell():
    found = read(made.joined(made.grid(changed("LOCATION_009", '"UP\nHILL"', "B"))))
    assert found.records["line", "location"].rows() == [(2, "UP\nHILL"), (4, "B")]


def test_stray_quotes_swallow_no_row():
    found = read(made.joined(made.grid(changed("LOCATION_009", '"A', "B", 'C"', "D"))))
    assert found.records["line"].to_list() == [2, 3, 4, 5]


def test_row_that_a_spreadsheet_shifted_is_set_aside():
    table = [[*row, ""] for row in TABLE]
    table[2] = [*TABLE[2][:7], "BARRE", *TABLE[2][7:]]
    for data in (made.joined(table), made.workbook(table)):
        found = read(data)
        assert found.records["line"].to_list() == [2, 4, 5]
        assert "more fields" in set_aside(found)[3]


@pytest.mark.parametrize(
    ("numbers", "cause"),
    [
        (("2.00211E+14", "2.00211E+14"), "rounded"),
        (("200211000000000", "200211000000000"), "rounded"),
        (("2-Jan", "3/4/2022"), "date"),
        (("", " "), "missing"),
    ],
)
def test_spoiled_structure_numbers_are_never_merged(numbers, cause):
    found = read(made.delimited(changed("STRUCTURE_NUMBER_008", *numbers, "12E4", "300211000000000")))
    assert found.records["structure_number"].to_list() == ["12E4", "300211000000000"]
    assert [line for line, problem in set_aside(found).items() if cause in problem] == [2, 3]


def test_lost_zeros_of_structure_numbers_are_noted():
    found = read(made.delimited([ROWS[0] | {"STRUCTURE_NUMBER_008": "123", "STRUCTURE_TYPE_043B": "2"}]))
    assert ["leading zeros" in problem.problem for problem in found.problems] == [True]


def test_workbook_keeps_fifteen_digits():
    found = read(made.workbook(made.grid(changed("STRUCTURE_NUMBER_008", 999888777666555))))
    assert found.records["structure_number"].to_list() == ["999888777666555"]


SNBI = [made.SNBI_GIRDER | {"BID01": row["STRUCTURE_NUMBER_008"]} for row in ROWS]


@pytest.mark.parametrize(
    "text", [CLEAN, made.fixed_width(ROWS), made.geojson(ROWS), json.dumps(SNBI)], ids=len
)
@pytest.mark.parametrize("beyond_number", [-11, 3, 60, 120])
def test_truncated_file(text, beyond_number):
    found = read(text[: text.index("TEST04") + beyond_number])
    assert len(found.records) == 3
    assert list(set_aside(found).values()) == [CUT_SHORT]


def test_footer_is_no_truncation():
    assert set_aside(read(CLEAN + "Exported on July 4, 2022"))[6] != CUT_SHORT


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" \r\n", "is empty"),
        (b"\xef\xbb\xbf<!-- proxy -->\n<HTML>Not found", "is a web page"),
        (b"%PDF-1.7 ...", "is not a text file"),
        (HEADER, "holds no bridges"),
        (SAVED["gzip"][:-20], "damaged or incomplete gzip"),
        (SAVED["workbook"][:-40], "not a workbook that can be read"),
        (made.workbook(TABLE, TABLE), "'Sheet1' and 'Sheet2' each hold a table"),
        (made.workbook([[]] * 20_000 + [[None] * 16_000 + [1]] + TABLE), "beyond the limit"),
        (CLEAN.replace("DECK_AREA", "Lat 016"), "'LAT_016' and 'Lat 016' hold the same thing"),
        (CLEAN + SAVED["reversed columns"], "line 6 starts a table with other columns"),
        (CLEAN.replace("\n50,", "\n99,"), r"4 of 4 rows are unusable, as at line 2 \('99'\)"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_refusals(data, cause):
    with pytest.raises(InputError, match=f"^VT22.txt: .*{cause}"):
        read(data)


def zip_that_claims(path, *sizes):
    """Tiny members, with these sizes in the zip's directory. Reading one would fail in another way."""
    with zipfile.ZipFile(path, "w") as packed:
        for number, size in enumerate(sizes):
            packed.writestr(f"{number}.txt", "a")
            packed.filelist[-1].file_size = size
    return path


def test_size_limits_refuse_before_reading(tmp_path):
    sparse = tmp_path / "sparse.txt"
    with sparse.open("wb") as file:
        file.truncate(2**31 + 1)
    for path, limit in (
        (sparse, 2),
        (zip_that_claims(tmp_path / "one.zip", 2**31 + 1), 2),
        (zip_that_claims(tmp_path / "many.zip", *[2**30] * 5), 4),
    ):
        with pytest.raises(InputError, match=f"larger than the limit of {limit} GB"):
            next(documents(path))
    with pytest.raises(InputError, match="larger than the limit of 2 GB"):
        read(gzip.compress(bytes(3_000_000), 0)[:-4] + struct.pack("<I", 2**31 + 1))


def test_folders_and_zips(tmp_path):
    with pytest.raises(InputError, match="holds no data files"):
        next(documents(tmp_path))
    with pytest.raises(InputError, match="no such file"):
        next(documents(tmp_path / "VT22.txt"))
    for name in ("VT22.txt", "~$VT22.xlsx", "._VT22.txt", "photo.jpg"):
        (tmp_path / name).write_text(CLEAN)
    assert [document.name for document in documents(tmp_path)] == [(tmp_path / "VT22.txt").as_posix()]
    with zipfile.ZipFile(tmp_path / "more.zip", "w") as packed:
        packed.writestr("NH22.tab", CLEAN)
        packed.writestr("NH22.bak", CLEAN)
    assert len(list(documents(tmp_path))) == 2
    assert skipped_at(tmp_path) == ["photo.jpg", "NH22.bak"]

    inner = zip_that_claims(tmp_path / "cut.zip", 1).read_bytes()
    (tmp_path / "cut.zip").write_bytes(inner[:-10])
    with pytest.raises(InputError, match="damaged, incomplete or encrypted zip"):
        next(documents(tmp_path / "cut.zip"))
    with pytest.raises(InputError, match="zip file inside another"):
        read(inner)


def test_an_inspection_date_with_a_thousands_separator_is_the_same_date():
    saved = CLEAN.replace(",0721,", ',"1,221",')
    assert set(read_inventory(Document("VT22.txt", saved.encode())).records["inspection_date"]) == {"1221"}
