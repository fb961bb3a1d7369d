import hashlib

import pytest
from reading import faults, read, refusal, said, saved

from quakerank.formats.readers import limits, text
from quakerank.formats.tables import read_table
from quakerank.messages import InputError

HEADER = "id,storeys,total_floor_area,column_area\n"
ROWS = "A,4,1200,5.5\nB,3,900,4.25\n"
VALUES = [("A", 4, 1200, 5.5), ("B", 3, 900, 4.25)]


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        (HEADER + ROWS, [2, 3]),
        ((HEADER + ROWS).replace("\n", "\r"), [2, 3]),
        ((HEADER + ROWS).replace("\n", "\r\r\n"), [2, 3]),
        ((HEADER + ROWS).replace(",", " , "), [2, 3]),
        ((HEADER + ROWS).replace(",", "   "), [2, 3]),
        ((HEADER + ROWS).rstrip() + "\x1a", [2, 3]),
        ("sep=|\n" + (HEADER + ROWS).replace(",", "|"), [2, 3]),
        (HEADER + ROWS.replace("\n", ",\n"), [2, 3]),
        (HEADER + '"A", "4", "1,200", "5.5"\n"B", "3", "900", "4.25"', [2, 3]),
        (
            "Survey of 2023, part 1\n\n" + HEADER + "-,,m²,m²\n" + ROWS + "\nTOTAL,,2100,9.75\nSource: our visits\n",
            [5, 6],
        ),
        (HEADER + "A,4,1200,5.5\n,,,\n  \n" + HEADER + "B,3,900,4.25\n,7,2100,9.75\n", [2, 6]),
        (',,,\n,"Building\nID",storeys,"Total floor\narea",column_area\n,A,4,1200,5.5\n,B,3,900,4.25\n', [3, 4]),
        ("id;storeys;total_floor_area;column_area\nA;4;1.200;5,5\nB;3;900;4,25\nOrtalama;3,5;;\n", [2, 3]),
    ],
)
def test_a_dialect_gives_the_same_buildings_with_their_own_row_numbers(tmp_path, content, rows):
    inventory = read(saved(tmp_path, content))
    assert (inventory.table.rows(), inventory.rows.to_list()) == (VALUES, rows)
    assert (inventory.problems.height, inventory.extra.width, inventory.warnings) == (0, 0, ())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1254"])
def test_turkish_letters_survive_each_encoding(tmp_path, encoding):
    path = saved(tmp_path, "Bina Adı\tKat Sayısı\r\nŞehit Öğretmen İlkokulu\t4\r\n", encoding=encoding)
    inventory = read(path)
    assert inventory.table.row(0) == ("1", "Şehit Öğretmen İlkokulu", 4)
    assert inventory.sources[0].sha256 == hashlib.sha256(path.read_bytes()).hexdigest()
    assert ("Windows-1254" in said(inventory.notes)) == (encoding == "cp1254")


def test_western_and_named_code_pages(tmp_path):
    assert read(saved(tmp_path, "name,storeys\nŽiži Peña,4\n", encoding="cp1252")).table["name"][0] == "Žiži Peña"
    dos = saved(tmp_path, "name,storeys\nIşık,4\n", encoding="cp857")
    assert read(dos, read={"encoding": "cp857"}).table["name"][0] == "Işık"
    assert "line 2: the text is not utf-8" in refusal(dos, read={"encoding": "utf-8"})
    assert "not a known text encoding" in refusal(dos, read={"encoding": "base64"})


def test_a_figure_that_reads_two_ways_is_never_guessed(tmp_path):
    path = saved(tmp_path, "id;storeys;total_floor_area;latitude\nA;4;1.250;38.5\nB;3;900;38.6\nC;3;800;38.7\n")
    message = refusal(path)
    assert all(words in message for words in ("row 2", "total_floor_area", '"1.250"', "read.decimal"))
    assert read(path, read={"decimal": ","}).table["total_floor_area"][0] == 1250
    assert read(path, read={"decimal": "."}).table["total_floor_area"][0] == 1.25


def test_commas_between_cells_settle_only_a_point_in_a_column_of_small_values(tmp_path):
    assert "read.decimal" in refusal(saved(tmp_path, HEADER + "A,4,1.200,5\n"))
    assert read(saved(tmp_path, HEADER + "A,4,1200,5.125\n")).table["column_area"][0] == 5.125
    assert "read.decimal" in refusal(saved(tmp_path, HEADER + 'A,4,1200,"5,125"\n'))


def test_a_file_of_mixed_marks_rejects_only_the_figures_that_read_two_ways(tmp_path):
    content = "id;total_floor_area;column_area;wall_area_x\nA;1.250;5,5;1.5\nB;900;4,25;0.75\n"
    inventory = read(saved(tmp_path, content))
    assert inventory.table.rows() == [("A", None, 5.5, 1.5), ("B", 900, 4.25, 0.75)]
    assert faults(inventory) == [(2, "total_floor_area", "two_readings")]


def test_an_unquoted_decimal_comma_does_not_shift_values_in_silence(tmp_path):
    inventory = read(saved(tmp_path, HEADER + ROWS + "C,4,1200,5,5\nD,4,1200,5,\nE,4\n"))
    assert inventory.table.rows()[2:] == [("C", None, None, None), ("D", 4, 1200, 5), ("E", 4, None, None)]
    assert {(row, code) for row, _, code in faults(inventory)} == {(4, "spilled")}
    assert faults(inventory, "warning") == [(5, "id", "suspect_long_row"), (6, "id", "short_row")]
    assert "row 2 has more cells" in refusal(saved(tmp_path, HEADER + ROWS.replace(".", ",")))


def test_quotes_inside_a_cell_are_text_and_an_open_one_is_an_error(tmp_path):
    inventory = read(saved(tmp_path, 'id,name,storeys\nA,5" pipe works,4\nB,"two\nlines",3\nC,the "old" wing,2\n'))
    assert inventory.table["name"].to_list() == ['5" pipe works', "two\nlines", 'the "old" wing']
    assert "row 3: a quotation mark" in refusal(saved(tmp_path, 'id,name,storeys\nA,a,4\nB,"b,3\nC,c,2\n'))


def test_buildings_that_only_sound_like_totals_are_kept(tmp_path):
    assert len(read(saved(tmp_path, "quality,storeys\ngood,4\naverage,3\n"))) == 2
    assert len(read(saved(tmp_path, "name,storeys\nTotal petrol station,1\nToplamacı Apt.,3\nOld mill,\n"))) == 3
    assert len(read(saved(tmp_path, "id,name,storeys\n1,Total,1\n"))) == 1
    assert len(read(saved(tmp_path, "name,storeys\nNew school,3\n\nOld school,\n"))) == 2
    assert len(read(saved(tmp_path, "id,damage\nB1,M\nB2,S\n"))) == 2


def test_own_columns_keep_their_text_and_twins_get_names(tmp_path):
    inventory = read(saved(tmp_path, "id,storeys,Ada,Ada,,note\n'=A,4,007,1.50,x,'=1+1\n"))
    assert inventory.table["id"][0] == "=A"
    assert inventory.extra.to_dicts() == [{"Ada": "007", "Ada #2": "1.50", "column_5": "x", "note": "=1+1"}]


@pytest.mark.parametrize("mark", ".,")
def test_later_chunks_that_are_parsed_as_numbers_keep_every_check(tmp_path, monkeypatch, mark):
    lines = [f"{n % 5 + 1};{900 + n}{mark}5;38{mark}125;iyi" for n in range(900)]
    lines[300], lines[400], lines[500], lines[600] = "-1;900;38;iyi", "", "4;nan;38;iyi", "4;1.250;38;kötü"
    path = saved(tmp_path, "\n".join(["storeys;total_floor_area;lat;quality", *lines, "Toplam;9;;"]))
    whole = read(path)
    monkeypatch.setattr(text, "CHUNK_BYTES", 1500)
    pieces = read(path)
    assert pieces.table.equals(whole.table)
    assert pieces.table.row(599)[2:] == (1250 if mark == "," else 1.25, 38, "poor")
    assert faults(pieces) == [(302, "storeys", "out_of_range"), (502, "total_floor_area", "not_a_number")]


def test_chunk_boundaries_change_nothing(tmp_path, monkeypatch):
    lines = [f'B{n};"Ş{n}\r\nblok";{n % 5 + 1};{"1.250" if n < 90 else "980,5"}' for n in range(120)]
    lines[70] = "B70;x;four;1.250"
    content = "\r\n".join(["id;name;storeys;total_floor_area", *lines, "", "Toplam;;;9"])
    path = saved(tmp_path, content, encoding="cp1254")
    whole = read(path)
    monkeypatch.setattr(text, "CHUNK_BYTES", 701)
    pieces = read(path)
    assert pieces.table.equals(whole.table)
    assert pieces.table["total_floor_area"].unique().sort().to_list() == [980.5, 1250]
    assert (len(pieces), faults(pieces), pieces.notes) == (120, [(72, "storeys", "not_a_number")], whole.notes)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\n \n", "is empty"),
        (HEADER, "no rows of data"),
        (ROWS, "no header"),
        (bytes(range(256)), "not a table"),
        (b"%PDF-1.7", "not a table"),
        (b"\x1f\x8b\x08rest", "Unpack it"),
        (b"PK\x03\x04cut short", "damaged"),
        (b"PAR1cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0cut short", "cannot be opened as a workbook"),
        ("<html><table></table>", "HTML or XML"),
        ('[{"id": 1,}]', "line 1, column"),
        ('{"a": {"b": 1}}', "list of records"),
        pytest.param(",".join(f"c{n}" for n in range(5001)) + "\n1\n", "limit is 5000", id="columns"),
        pytest.param(HEADER + "x" * 100_001 + ",1,1,1\n", "row 2, column id", id="cell"),
        pytest.param(HEADER + "x" * 200_001 + ",1,1,1\n", "limit of 100000", id="longer cell"),
    ],
)
def test_an_unusable_file_is_refused_by_name_and_cause(tmp_path, content, words):
    message = refusal(saved(tmp_path, content))
    assert "survey.csv" in message
    assert words in message


def test_missing_files_and_examples(tmp_path):
    assert "cannot be read" in refusal(tmp_path / "none.csv")
    assert "cannot be read" in refusal(tmp_path)
    assert "Did you mean bingol?" in refusal("example:bingul")
    assert read("example:Bingöl").sources[0].credit == "Yakut (2004), Table 3"


@pytest.mark.parametrize("limit", ["FILE_BYTES", "ROWS"])
def test_the_limits_on_size(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    assert "limit" in refusal(saved(tmp_path, HEADER + ROWS))


def test_any_other_table_has_the_same_tolerance(tmp_path):
    content = "TABLE: Pushover\nAdım;Yer değiştirme;Base Force [kN]\nUnitless;cm;\n0;0;0\n\n1;1,5;1.250\n2;x;\n"
    table = read_table(saved(tmp_path, content, encoding="cp1254"))
    moves, force = table.find("roof", "YER DEĞİŞTİRME"), table.find("base_force")
    assert (table.unit(moves), table.unit(force), table.unit("Adım")) == ("cm", "kN", "")
    assert (table.numbers(force).to_list(), table.rows.to_list()) == ([0, 1250, None], [4, 6, 7])
    with pytest.raises(InputError, match=r'survey.csv, row 7, column Yer değiştirme: "x" is not a number'):
        table.numbers(moves)
    with pytest.raises(InputError, match=r"row 7, .* blank"):
        table.numbers(force, required=True)


def test_a_table_can_go_on_to_be_an_inventory(tmp_path):
    table = read_table(saved(tmp_path, "Title\nid;Toplam alan;drift\n;ft2;%\nA;10.000;1,5\n"))
    inventory = read(table)
    assert (inventory.table.row(0), inventory.rows[0], inventory.name) == (("A", 929.0304), 4, "survey.csv")
