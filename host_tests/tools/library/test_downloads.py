import csv

import pytest

from host_tests.tools.stand_ins import OTHER_REF, REF
from spotscan.tools.library.downloads import Downloads


def rows_after_download(path, scan, ref, erased="no"):
    path.write_text(f"scan;ref;erased\n{scan};{ref};{erased}\n", "utf-8")
    Downloads(path).save({1000: OTHER_REF}, {})
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [(row["scan"], row["ref"]) for row in csv.DictReader(file, delimiter=";")]


@pytest.mark.parametrize(
    "cells",
    [
        *((1000, ref) for ref in ("26,560,102,031", "26560102031.0", "26.560.102.031,00", "'26560102031")),
        *((1000, ref) for ref in ("2.6560102031E+10", "2,65601E+10", "2.66E+10", "26560100000")),
        *((scan, OTHER_REF) for scan in ("1,000", "1.000", "1000.0", "1 000,00", "01000", "1.00E+03")),
        *((1000, OTHER_REF, erased) for erased in ("No", " NO ", "FALSE")),
    ],
)
def test_a_row_that_a_spreadsheet_saved_is_recognised_and_restored(tmp_path, cells):
    assert rows_after_download(tmp_path / "scans.csv", *cells) == [("1000", str(OTHER_REF))]


@pytest.mark.parametrize(
    "cells",
    [
        *((1000, ref) for ref in (REF, OTHER_REF + 1, "2.65602E+10", "26560200000", "#####", "", "9E+999")),
        *((scan, OTHER_REF) for scan in (1001, "1000.5", "")),
        (1000, OTHER_REF, "yes"),
    ],
)
def test_the_row_of_another_scan_is_left_alone(tmp_path, cells):
    rows = rows_after_download(tmp_path / "scans.csv", *cells)
    assert rows == [(str(cells[0]), str(cells[1])), ("1000", str(OTHER_REF))]


@pytest.mark.parametrize(("cell", "numbers"), [("1.000", [1, 1000]), ("1.00E+03", [1000, 1001])])
def test_a_row_that_could_be_either_of_two_scans_stands_for_only_one(tmp_path, cell, numbers):
    path = tmp_path / "scans.csv"
    path.write_text(f"scan;ref;erased\n{cell};{REF};no\n")
    Downloads(path).save(dict.fromkeys(numbers, REF), {})
    assert [line.split(";")[0] for line in path.read_text().splitlines()[1:]] == list(map(str, numbers))
