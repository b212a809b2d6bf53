"""CSV files that people also open in a spreadsheet. Each is written back in the dialect that it had."""

import codecs
import csv
import io
import locale
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ..errors import UserError, reason, warn
from ..files import write_atomically

DELIMITERS = ",;\t|"
_MARKED_UTF8 = "utf-8-sig"  # without the mark, Excel takes UTF-8 for the system's code page
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # first, since it starts like UTF-16
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, _MARKED_UTF8),
)
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# A spreadsheet set to another delimiter than the file's starts a cell after any of them.
_CELL_START = r"""((?:^|[,;\t\r\n])[\s"]*)"""
_FORMULA_START = r"('*[=+\-@])"


@dataclass
class Table:
    """Every row of a file, those above the header and the empty ones included."""

    path: Path
    rows: list[list[str]]
    header_index: int = 0
    delimiter: str = ","
    encoding: str = _MARKED_UTF8
    encoding_is_guess: bool = False

    @cached_property
    def header(self) -> list[str]:
        return _names(self.rows[self.header_index])

    def records(self) -> Iterator[tuple[int, list[str]]]:
        """The rows below the header that hold anything, with the numbers that a spreadsheet shows."""
        for index in range(self.header_index + 1, len(self.rows)):
            row = self.rows[index]
            names = _names(row)
            if any(names) and names != self.header:
                yield index + 1, row

    def get(self, row: list[str], column: str) -> str:
        # Bytes that the encoding lacks are kept for writing back, but cannot be shown.
        shown = re.sub("[\ud800-\udfff]", "\ufffd", self._cell(row, column).strip())
        return re.sub(f"{_CELL_START}'{_FORMULA_START}", r"\1\2", shown)

    def put(self, row: list[str], column: str, text: str) -> None:
        """Stores text so that no spreadsheet takes it for a formula. Adds the column if need be."""
        if column not in self.header:
            header = self.rows[self.header_index]
            header += [""] * (max(map(len, self.rows)) - len(header)) + [column]
            self.header = _names(header)
        row += [""] * (len(self.header) - len(row))
        row[self.header.index(column)] = re.sub(_CELL_START + _FORMULA_START, r"\1'\2", text)

    def defuse(self, column: str) -> None:
        """Marks a column's formula-like cells as text again: some spreadsheets drop the mark."""
        for _, row in self.records():
            cell = self._cell(row, column)
            if cell.lstrip().startswith(tuple("=+-@")):
                row[self.header.index(column)] = "'" + cell.lstrip()

    def new_row(self) -> list[str]:
        self.rows.append([])
        return self.rows[-1]

    def remove(self, row: list[str]) -> None:
        self.rows[:] = [other for other in self.rows if other is not row]

    def save(self) -> None:
        file = io.StringIO()
        csv.writer(file, delimiter=self.delimiter).writerows(self.rows)
        try:
            content = file.getvalue().encode(self.encoding, "surrogateescape")
        except UnicodeEncodeError:
            # If the code page was guessed wrong, converting garbles the old text.
            backup = self.path.with_name(f"{self.path.name}.{self.encoding}.bak")
            write_atomically(backup, self.path.read_bytes(), like=self.path)
            warn(f"{self.path} was changed to UTF-8 to hold the new text; the old file is {backup.name}")
            self.encoding = _MARKED_UTF8
            content = file.getvalue().encode(self.encoding, "replace")
        write_atomically(self.path, content)

    def _cell(self, row: list[str], column: str) -> str:
        return dict(zip(self.header, row, strict=False)).get(column, "")


def load_table(path: Path, columns: Sequence[str], required: Sequence[str]) -> Table:
    """The table whose header has the `required` names; a new one with `columns` if there is none yet."""
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        content = b""
    except OSError as error:
        raise UserError(f"cannot read {path}: {reason(error)}") from error
    text, encoding, guessed = decode_text(content, str(path))
    if not text.strip():
        return Table(path, [list(columns)])
    for delimiter in DELIMITERS:
        for index, row in enumerate(_rows(text, delimiter, path, strict=False)):
            names = _names(row)
            if all(name in names for name in required):
                if twice := [name for name in columns if names.count(name) > 1]:
                    raise UserError(f"{path}, row {index + 1}: two columns are named {twice[0]}; rename one")
                rows = list(_rows(text, delimiter, path, strict=True))
                return Table(path, rows, index, delimiter, encoding, guessed)
    raise UserError(f"{path} has no header row; add a line that names the columns: {','.join(columns)}")


def decode_text(content: bytes, source: str) -> tuple[str, str, bool]:
    """A file's text, the encoding in which to write it back, and whether that encoding is a guess."""
    if content.startswith(_WORKBOOK_SIGNATURES):
        raise UserError(f"{source} is a workbook or an archive; save it as 'CSV UTF-8', or unpack it")
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content.count(0) > len(content) // 4:
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    guessed = False
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding not in (None, _MARKED_UTF8):
            raise UserError(f"{source} is cut off or damaged at byte {error.start}") from error
        encoding, guessed = encoding or _likeliest_encoding(content), True
        text = content.decode(encoding, "surrogateescape")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise UserError(
            f"{source}, line {line}: binary data shows that the file is damaged or mixes encodings"
        )
    # DOS tools end a file with Ctrl-Z.
    return text.rstrip("\x1a"), encoding or _MARKED_UTF8, guessed


def _likeliest_encoding(content: bytes) -> str:
    """UTF-8 with a few stray bytes, or else what Excel's plain 'CSV' means on this PC or on most."""
    beyond_ascii = [character for character in content.decode("utf-8", "replace") if not character.isascii()]
    if 2 * beyond_ascii.count("\ufffd") < len(beyond_ascii):
        return _MARKED_UTF8
    system = locale.getencoding().lower()
    return system if re.fullmatch(r"cp\d{3,4}", system) else "cp1252"


def _rows(text: str, delimiter: str, path: Path, *, strict: bool) -> Iterator[list[str]]:
    """Strictly read, a stray quote is an error; otherwise it swallows the rows after it."""
    file = io.StringIO(text, newline="")
    reader = csv.reader(file, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for row in reader:
            yield row
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise UserError(
                f"{path}, line {line}: a quotation mark is out of place ({error}); "
                'a cell that holds one is written "like ""this"""'
            ) from error


def _names(row: list[str]) -> list[str]:
    return [cell.replace("\ufeff", "").strip().lower() for cell in row]
