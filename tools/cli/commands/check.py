"""Say whether a print is the right code and will scan, before it is made.

Each code gets the verdict pass, weak or fail, with its reasons: which code it is, which bars are
wrong, how easily a board reads it, and how small it may be printed. The verdict is about this
scanner; Spotify's app was not tried. The exit status is 0 if all pass, 1 if not, and 2 on bad input.

examples:
  spotscan check keyring.svg
  spotscan check poster.pdf --expect 57639171874 -o checked.png
  spotscan check keyring.stl
  spotscan check --json cards/
"""

import argparse
import json
import re
from collections.abc import Mapping
from pathlib import Path

from tqdm import tqdm

from ...errors import UserError, escaped, printable, warn
from ...library.catalog import Library, add_library_argument
from ...library.uris import parse_item
from ...pictures.checking import wording
from ...pictures.checking.drawing import Finding, draw_verdicts
from ...pictures.checking.report import Item, ListedCode, Report
from ...pictures.checking.rows import find_rows
from ...pictures.checking.verdict import Wishes, identify, is_decoration, judge
from ...pictures.loading import enough_memory, is_picture
from ...pictures.page import Page
from ...pictures.png_output import output_for, write_png
from ...refs import parse_ref
from ..picture_files import PictureFile, add_files_argument, are_several, picture_files, with_progress

_ALL_PASS, _NOT_ALL_PASS, _BAD_FILE = 0, 1, 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files_argument(parser)
    parser.add_argument(
        "--expect", metavar="REF|URI", help="the code that it should be; a URI or link must be in the library"
    )
    parser.add_argument("--json", action="store_true", help="one JSON object a file")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="draw the verdicts on the picture, in a .png file"
    )
    add_library_argument(parser)


def run(args: argparse.Namespace) -> int:
    if args.output is not None:
        if are_several(args.files):
            raise UserError("-o draws one file at a time, so name only one")
        output_for(args.files, args.output)
    items = _library_items(args.library)
    wishes = Wishes(() if args.expect is None else _expected_refs(args.expect, items), items)
    titles = {ref: printable(item.title or item.uri) for ref, item in items.items()}
    reports = []
    for file in with_progress(picture_files(args.files, _is_checked), "file"):
        report = Report(file.name)
        try:
            with enough_memory(file.name):
                _check(file, report, wishes, titles, args.output)
        except UserError as error:
            report.error = str(error)
        reports.append(report)
        with tqdm.external_write_mode():
            if args.json:
                print(json.dumps(report.as_json(items)), flush=True)
            elif report.codes or not report.error:
                print(*report.as_lines(), sep="\n", flush=True)
            if report.error:
                warn(report.error)
    codes = [listed.code for report in reports for listed in report.codes]
    if codes and not args.json:
        print(*wording.small_print(codes), sep="\n")
    if any(report.error for report in reports):
        return _BAD_FILE
    return _ALL_PASS if all(report.verdict == "pass" for report in reports) else _NOT_ALL_PASS


def _is_checked(path: Path) -> bool:
    """A folder must not seem to pass with designs in it that were never opened."""
    is_checked = is_picture(path)
    if not is_checked:
        warn(f"{escaped(str(path))}: not checked, because it is not a kind of file that spotscan can open")
    return is_checked


def _check(
    file: PictureFile, report: Report, wishes: Wishes, titles: Mapping[int, str], output: str | None
) -> None:
    """Fills in the report page by page, so that an error on a later page loses nothing."""
    first_pages: dict[object, int] = {}
    empty_pages = []
    for page in map(Page.as_printed, file.pages()):
        first = len(report.codes) + 1
        findings = []
        rows = find_rows(page)
        for row in with_progress(rows, "code"):
            identified = identify(page, row, wishes)
            if is_decoration(identified, page, rows):
                report.notes.append(wording.decoration(row))
                continue
            key = identified.ref, *identified.comparison.wrong_bars
            if page.may_repeat and first_pages.setdefault(key, page.number) < page.number:
                continue
            code = judge(page, identified)
            reasons = wording.reasons(code, titles)
            report.codes.append(ListedCode(code, reasons, page.position))
            if output:
                findings.append(Finding(code, identified.bars, reasons))
        notes = wording.page_notes(page, has_codes=bool(rows))
        if not rows and page.unit == "page":
            empty_pages.append(page.number)
        report.notes += [note for note in notes if note != wording.NO_CODE and note not in report.notes]
        if output and (findings or page.total == 1):
            path = _drawing_path(output, page, file.name)
            notes += wording.small_print([finding.code for finding in findings])
            write_png(path, draw_verdicts(page, findings, notes, first))
            report.notes.append(f"The drawing is in {escaped(str(path))}.")
    if not report.codes:
        report.notes.insert(0, wording.NO_CODE)
    elif empty_pages:
        report.notes.append(wording.empty_pages(empty_pages))


def _drawing_path(output: str, page: Page, source: str) -> Path:
    if page.total > 1:
        output = f"{output[:-4]}-{page.number}{output[-4:]}"
    return output_for([source], output)


def _library_items(path: Path) -> dict[int, Item]:
    """A library that cannot be read costs only the titles."""
    try:
        library = Library(path)
    except UserError as error:
        warn(str(error))
        return {}
    for problem in library.problems:
        warn(problem)
    return {ref: Item(entry.uri, entry.title) for ref, entry in library.entries.items()}


def _expected_refs(text: str, items: Mapping[int, Item]) -> list[int]:
    """One item can have several codes."""
    if not re.search("[A-Za-z]{2}", text):
        return [parse_ref(text)]
    uri = parse_item(text)
    refs = [ref for ref, item in items.items() if item.uri == uri]
    if not refs:
        raise UserError(
            f"{uri} is not in the library, so its ref is unknown; add it with `spotscan library add`, "
            "or give the ref"
        )
    return refs
