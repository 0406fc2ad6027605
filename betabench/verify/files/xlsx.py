"""Excel's .xlsx files, if openpyxl is installed. A sheet is read as text, with a line for each row."""

import dataclasses
import io
import zipfile
from typing import IO, Any

from betabench.model.errors import InputError
from betabench.verify.files import text
from betabench.verify.files.cells import may_be_value
from betabench.verify.files.reading import Reading, missing_reader


def _is_workbook(file: IO[bytes]) -> bool:
    try:
        return "xl/workbook.xml" in zipfile.ZipFile(file).namelist()
    except zipfile.BadZipFile:
        return False


def _lines(sheet: Any) -> str:
    """The rows with tabs between their cells. pandas would turn a lone error cell into a blank row."""
    sheet.reset_dimensions()  # a wrong size in the file would hide rows
    rows = [["" if cell is None else " ".join(str(cell).split()) for cell in row] for row in sheet.values]
    width = max(map(len, rows), default=0)
    return "".join("\t".join(row + [""] * (width - len(row))).replace('"', "'") + "\n" for row in rows)


def _sheets_with_numbers(file: IO[bytes]) -> dict[str, str]:
    try:
        import openpyxl
    except ImportError:
        raise missing_reader("an .xlsx file", "openpyxl") from None
    try:
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        sheets = {sheet.title: _lines(sheet) for sheet in book.worksheets}
    except Exception as error:  # its zip and XML parsers fail in many ways
        raise InputError(f"it is a damaged .xlsx file ({error})") from None
    return {name: lines for name, lines in sheets.items() if any(map(may_be_value, lines.split()))}


def read(file: IO[bytes], column: str | None) -> Reading:
    """Read the only sheet with numbers, or the one that `column` names as in `Sheet1!` or `Sheet1!x`."""
    if not _is_workbook(file):
        raise InputError("it is a zip archive, such as an .npz or an .ods spreadsheet; save the values as CSV or .npy")
    if not (sheets := _sheets_with_numbers(file)):
        raise InputError("its sheets hold no values")
    name, _, rest = (column or "").rpartition("!")
    if name in sheets:
        column = rest or None
    elif len(sheets) == 1:
        (name,) = sheets
    else:
        raise InputError(
            f"which of the sheets {', '.join(map(repr, sheets))} holds the sample? Name it as in "
            f"--column '{next(iter(sheets))}!', with the column after the ! if the sheet has several"
        )
    content = sheets[name].encode()
    try:
        reading = text.read(content[: text.HEAD_BYTES], io.BytesIO(content), column, "\t")
    except InputError as error:
        prefix = f"; a column of this sheet is written as '{name}!NAME'" if len(sheets) > 1 else ""
        raise InputError(f"{error}{prefix}") from None
    return dataclasses.replace(reading, how=f"{reading.how} of the sheet {name!r}")
