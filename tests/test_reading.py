"""Files as people save them give the clean file's result, or a message that names the cause."""

import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pytest

from bothworlds._reading import Dialect, Limits, dates, numbers, read_sheet

CLEAN = "period,reward,crème\n1,1234.5,2\n2,0.25,\n3,7,1.5\n"
VALUES = [[1, 2, 3], [1234.5, 0.25, 7], [2, np.nan, 1.5]]
ROOMY = Limits(1000, 10_000, 10**7)


@pytest.fixture
def read(tmp_path):
    def read_content(content, limits=ROOMY, **dialect):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        sheet = read_sheet(path, ["period", "reward"], None, limits, Dialect(**dialect))
        return numbers(sheet, [name for name in ("period", "reward", "crème") if name in sheet])

    return read_content


def workbook(*sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def zipped(**files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return buffer.getvalue()


CELLS = [["period", "reward", "crème"], [1, 1234.5, 2], [2, 0.25], [3, 7, 1.5]]
SAME = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")
    },
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "german": "sep=;\nperiod;reward;crème\n1;1.234,5;2\n2;0,25;\n3;7;1,5\n",
    "french": "period;reward;crème\n1;1\u202f234,50 €;2\n2;0,25 €;\n3;7 €;1,5\n",
    "quoted thousands": CLEAN.replace("1234.5", '"$1,234.50"'),
    "quoted decimal commas": 'period,reward,crème\n1,"1234,5",2\n2,"0,25",\n3,7,"1,5"\n',
    "case and spaces": " Period , REWARD ,Cre\u0300me\n 1 , 1234.5\u00a0, 2\n2,0.25, \n3, 7 ,1.5\n",
    "title and blank rows": "Orders; May, 2026\n\n,,\n"
    + CLEAN.replace("2,0", "\n,,\n# note\n2,0")
    + ",,\n\n",
    "other order": "crème,reward,period\n2,1234.5,1\n,0.25,2\n1.5,7,3",
    "exported index": ",period,reward,crème,\n0,1,1234.5,2,\n1,2,0.25,,\n2,3,7,1.5,\n",
    "dropped trailing comma": CLEAN.replace("0.25,", "0.25"),
    "repeated header": CLEAN.replace("3,7", "period,reward,crème\n3,7"),
    "full-width digits": CLEAN.replace("0.25", "０．２５"),
    "gzip": gzip.compress(CLEAN.encode("utf-16"), mtime=0),
    "zip": zipped(table=CLEAN),
    "xlsx": workbook([["Read me"]], [["Orders"], [], *CELLS]),
}


@pytest.mark.parametrize("name", SAME)
def test_same_result(read, name):
    np.testing.assert_array_equal(read(SAME[name]), VALUES)


REFUSED = [
    ("", "is empty"),
    ("period,reward\n", "header but no rows"),
    ("period,profit\n1,2\n", r"no header with the column\(s\) reward.*'period, profit'"),
    ("period,reward,Reward\n1,2,3\n", "appears twice"),
    ("period,reward\n1,2\n2,2,5\n", "row 3: has a cell with no column title"),
    (CLEAN[:-5], "row 4: the last row has too few cells"),
    (CLEAN.replace("0.25", "n/a"), "row 3, column 'reward': 'n/a' is not a finite number"),
    (CLEAN.replace("0.25", "nan"), "'nan' is not a finite"),
    (CLEAN.replace("0.25", "1e999"), "'1e999' is not a finite"),
    (CLEAN.replace("0.25", "1_0"), "'1_0' is not a finite"),
    (CLEAN.replace("0.25", "10²"), "is not a finite"),
    (CLEAN.replace("0.25", '"0,25"'), "'0,25' is not a finite number with '.' as its decimal mark"),
    ("period;reward\n1;1.234\n", "row 2.*'1.234' could have a decimal mark or a thousands"),
    ('period,reward\n1,"1,234"\n', "could have a decimal mark or a thousands"),
    ("period,reward,мука\n1,2,3\n".encode("cp1251"), "name its --encoding"),
    (CLEAN.encode() + b"4,5,\xe9\n", "name its --encoding"),
    (gzip.compress(CLEAN.encode())[:-9], "damaged or cut short"),
    (zipped(a=CLEAN, b=CLEAN), "archive of 2 files"),
    (workbook(CELLS, CELLS), "several sheets"),
    (workbook([*CELLS, [4, 5, "=1+1"]]), "cell C5 has a formula but no value"),
    (b"\xd0\xcf\x11\xe0 ", "old or encrypted Excel"),
    ("period,reward\n" + "1,2\n" * 2000, "more than the limit of 1,000 rows"),
    (gzip.compress(b"0" * 5 * 10**6), "line longer than the limit"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_refusal_names_the_file_and_the_cause(read, content, message):
    with pytest.raises(ValueError, match=f"table.csv: .*{message}"):
        read(content)


def test_options_settle_what_a_file_leaves_open(read):
    assert [read("period;reward\n1;1.234\n", decimal=mark)[1][0] for mark in ".,"] == [1.234, 1234]
    assert (
        read("period,reward\n1,1.234\n")[1][0]
        == read(workbook([CELLS[0], [1, 1.234]]))[1][0]
        == 1.234
    )
    assert read("period,reward,мука\n1,2,3\n".encode("cp1251"), encoding="cp1251")[1][0] == 2


def test_an_archive_is_cut_off_at_the_size_limit(read):
    with pytest.raises(ValueError, match="larger than the limit of 1 MB"):
        read(gzip.compress(b"period,reward\n" + b"1,2\n" * 10**6), Limits(10**7, 10**8, 10**6))


def read_dates(tmp_path, texts, **dialect):
    path = tmp_path / "days.csv"
    path.write_text("day\n" + "".join(f'"{text}"\n' for text in texts))
    days, _ = dates(read_sheet(path, ["day"], (), ROOMY, Dialect(**dialect)), "day")
    return days.astype("datetime64[D]").astype(str).tolist()


@pytest.mark.parametrize(
    "texts",
    [
        ("2020-02-01", "2020-02-13T23:59:00+01:00"),
        ("1/2/2020 8:26", "13/2/2020 8:26"),
        ("2/1/20", "2/13/20 1:05 PM"),
        ("01.02.2020", "13.02.2020"),
        ("20200201", "20200213"),
        ("Feb 1, 2020", "Feb 13, 2020"),
    ],
)
def test_dates(tmp_path, texts):
    assert read_dates(tmp_path, texts) == ["2020-02-01", "2020-02-13"]


def test_an_ambiguous_date_is_refused_until_its_format_is_given(tmp_path):
    with pytest.raises(ValueError, match="day first or month first"):
        read_dates(tmp_path, ["01/02/2020"])
    assert read_dates(tmp_path, ["01/02/2020"], date_format="%d/%m/%Y") == ["2020-02-01"]
