"""Opening files as sheets. A file's content decides how it is read, since endings are often wrong."""

import io
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from zipfile import ZipFile

from lsdesk.files.folders import TEXTS, WORKBOOKS, tables_in
from lsdesk.files.importing.sources.archive import Archive
from lsdesk.files.importing.sources.cells import MOST_BYTES, Budget, Sheet, check_size, locked
from lsdesk.files.importing.sources.decoding import decode
from lsdesk.files.importing.sources.delimited import read_delimited
from lsdesk.files.importing.sources.markup import declared_encoding, is_markup, is_web_archive, pages_of, read_markup
from lsdesk.files.importing.sources.ods import read_ods
from lsdesk.files.importing.sources.xlsx import read_xlsx
from lsdesk.files.progress import OnProgress, unheard
from lsdesk.files.sheet_names import NOT_DATA, written_by_lsdesk
from lsdesk.model.errors import FileError, LsdeskError

MOST_TEXT_BYTES = 50_000_000

_MOST_SIBLINGS = 10
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNNAMED = re.compile(r"(Sheet|Tabelle|Feuil|Hoja|Foglio|Planilha|Plan|Folha|Blad|Arkusz|Лист|工作表) ?\d?")
_BIFF = re.compile(rb"\x09[\x00\x02\x04\x08][\x04-\x14]\x00..[\x05\x10\x00][\x00\x01]", re.DOTALL)  # with no container


def read_sheets(
    paths: Sequence[Path],
    encoding: str | None = None,
    on_progress: OnProgress = unheard,
    *,
    with_results: bool = True,
) -> list[Sheet]:
    """The filled sheets of all files, where a folder stands for the tables in it.

    Among several files, a lone "Sheet1" is named after its file.
    Without `with_results`, the sheets that lsdesk writes beside the data are left out.
    """
    files = [file for path in paths for file in (tables_in(path) if path.is_dir() else [path])]
    reader = _Reader(files, encoding, with_results, lambda share: on_progress((reader.done + share) / len(files)))
    sheets: list[Sheet] = []
    for file in files:
        taken = {sheet.name for sheet in sheets}
        found = reader.read(file)
        is_ours = written_by_lsdesk(sheet.name for sheet in found)
        filled = [sheet for sheet in found if sheet.rows]
        if len(files) > 1 and len(filled) == 1 and _UNNAMED.fullmatch(name := filled[0].name):
            is_taken = any(name in (sheet.name, sheet.inner_name) for sheet in sheets)
            filled[0].inner_name = f"{name} [{file.name}]" if is_taken else name
            filled[0].name = unicodedata.normalize("NFC", file.stem)
        for sheet in filled:
            if with_results or not is_ours or sheet.name not in NOT_DATA:
                sheet.name = f"{sheet.name} [{file.name}]" if sheet.name in taken else sheet.name
                sheet.is_ours |= is_ours
                sheets.append(sheet)
        reader.done += 1
    return sheets


def read_bytes(path: Path, limit: int = MOST_BYTES) -> bytes:
    try:
        check_size(path.name, path.stat().st_size, limit)
        content = path.read_bytes()
    except FileNotFoundError as error:
        raise FileError(f'There is no file "{path}". Check its name and its folder.') from error
    except PermissionError as error:
        message = f'"{path}" is locked by another program, or you may not read it. Close it there, or open a copy.'
        raise FileError(message) from error
    except OSError as error:
        raise FileError(f'"{path}" cannot be read: {error.strerror}. Close it elsewhere, or open a copy.') from error
    if not content:
        raise FileError(f'"{path.name}" is empty. Save or copy it again.')
    return content


@dataclass
class _Reader:
    files: list[Path]
    encoding: str | None
    with_results: bool
    on_progress: OnProgress
    budget: Budget = field(default_factory=Budget)
    done: int = 0

    def read(self, path: Path) -> list[Sheet]:
        if path.name.startswith("~$"):
            raise FileError(f'"{path.name}" is only the lock that Excel keeps on an open file. Open "{path.name[2:]}".')
        content = read_bytes(path)
        try:
            if content.startswith(_ZIP):
                return self._zipped(path.name, content)
            if content.startswith(_OLE) or _BIFF.match(content):
                return self._binary(path.name, content)
            if path.suffix.lower() in WORKBOOKS and not _is_text_table(content):
                raise ValueError("neither a workbook nor a table under a workbook's ending")
            return self._text(path, content)
        except LsdeskError:
            raise
        except Exception as error:  # zipfile, zlib, expat and xlrd each fail in their own ways
            message = f'"{path.name}" is damaged, or is not a workbook. Copy it again, or save it again from Excel.'
            raise FileError(message) from error

    def _zipped(self, name: str, content: bytes) -> list[Sheet]:
        with ZipFile(io.BytesIO(content)) as zipped:
            archive = Archive(zipped, name, self.on_progress)
            if archive.is_locked:
                raise locked(name)
            if "xl/workbook.bin" in archive:
                raise FileError(f'"{name}" is a binary workbook (.xlsb). Save it as .xlsx.')
            if "content.xml" in archive:
                return read_ods(archive, self.budget)
            return read_xlsx(archive, self.budget, with_results=self.with_results)

    def _binary(self, name: str, content: bytes) -> list[Sheet]:
        from lsdesk.files.importing.sources.xls import read_xls  # xlrd is slow to import, and seldom needed

        if "EncryptedPackage".encode("utf-16-le") in content:
            raise locked(name)
        check_size(name, len(content), MOST_TEXT_BYTES)
        return read_xls(name, content, self.budget, self.on_progress)

    def _text(self, path: Path, content: bytes) -> list[Sheet]:
        check_size(path.name, len(content), MOST_TEXT_BYTES)
        name = unicodedata.normalize("NFC", path.stem)
        if is_web_archive(content):
            return [sheet for page in pages_of(name, content) for sheet in self._decoded(path, *page, is_page=True)]
        return self._decoded(path, name, content, declared_encoding(content), is_page=False)

    def _decoded(self, path: Path, name: str, content: bytes, declared: str | None, *, is_page: bool) -> list[Sheet]:
        others = [file for file in self.files if file != path and file.suffix.lower() in TEXTS][:_MOST_SIBLINGS]
        text, guessed = decode(path.name, content, self.encoding, map(_beginning, others), declared)
        if is_page or is_markup(text, may_have_preamble=path.suffix.lower() not in TEXTS):
            sheets = read_markup(name, text, self.budget)
        else:
            sheets = [read_delimited(name, text, self.budget, self.on_progress)]
        sheets[0].guessed_encoding = guessed
        return sheets


def _beginning(path: Path) -> bytes:
    """Its first whole lines."""
    return read_bytes(path, MOST_TEXT_BYTES)[:100_000].rpartition(b"\n")[0]


def _is_text_table(content: bytes) -> bool:
    start = content[:4000].replace(b"\x00", b"")
    is_table = start.count(b"\n") > 1 and any(separator in start for separator in (b"\t", b";", b","))
    is_page = b"<" in start[:20] or b"<table" in content[:1_000_000].replace(b"\x00", b"").lower()
    return (is_table or is_page or is_web_archive(content)) and not re.search(b"[\x01-\x08]", start)
