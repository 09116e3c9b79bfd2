"""A file's bytes, unpacked."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zipfile
import zlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Protocol

from prefloc.errors import InputError
from prefloc.files import limits
from prefloc.files.decoding import Text, decode
from prefloc.files.wording import listed
from prefloc.files.writing import PathLike

_CHUNK_BYTES = 1 << 22
_BZIP2 = re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)")
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_BESIDE_THE_DATA = re.compile(r"(^|/)(__MACOSX/|\.|readme|licen[sc]e|meta\.|ent\.)|/$", re.I)
# zipfile raises RuntimeError for a password, and its subclass for an unknown method.
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError)


class _Stream(Protocol):
    def read(self, size: int, /) -> bytes: ...


@dataclass(frozen=True)
class Source:
    """The content of a file."""

    name: str
    """What messages call it."""
    data: bytes
    filename: str = ""
    """The innermost file's name in lower case, which may hint at the format."""
    is_workbook: bool = False

    @property
    def is_parquet(self) -> bool:
        return self.data.startswith(b"PAR1") and b"\0" in self.data

    @cached_property
    def text(self) -> Text:
        return decode(self.data, self.name)

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {problem}")


def load(path: PathLike) -> Source:
    """Read `path`, or standard input for "-". Packing is told by content, not by name."""
    name = "standard input" if path == "-" else str(path)
    source = Source(name, _read(path, name), Path(path).name.lower())
    for _ in range(limits.MAX_PACKING_LAYERS + 1):
        if not source.data or source.data.isspace():
            raise InputError(f"{name}: the file is empty. Check that it was saved.")
        try:
            inner = _unpack(source)
        except InputError:
            raise
        except (*_DAMAGE, zipfile.BadZipFile) as error:
            raise InputError(
                f"{name}: cannot be unpacked ({error}). Fetch it again, or unpack it first."
            ) from None
        if inner is None:
            return source
        if inner.is_workbook:
            return inner
        source = inner
    raise InputError(
        f"{name}: packed more than {limits.MAX_PACKING_LAYERS} times over. Unpack it first."
    )


def _read(path: PathLike, name: str) -> bytes:
    if path == "-":
        return _drain(sys.stdin.buffer, name)
    try:
        file = Path(path).expanduser()
        _check_size(file.stat().st_size, name)
        with file.open("rb") as stream:
            return _drain(stream, name)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{name}: no such file. Check the name and the folder.") from None
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{name}: cannot be read ({reason}). Name a readable file.") from None


def _drain(stream: _Stream, name: str) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK_BYTES):
        _check_size(content.tell() + len(chunk), name)
        content.write(chunk)
    return content.getvalue()


def _check_size(size: int, name: str) -> None:
    if size > limits.MAX_BYTES:
        raise InputError(
            f"{name}: holds more than the limit of {limits.MAX_BYTES:,} bytes. "
            "Keep only the rows and columns that are needed."
        )


def _unpack(source: Source) -> Source | None:
    """What is inside one layer of packing, or None if there is no such layer."""
    data, name = source.data, source.name
    stream: _Stream
    if data.startswith(_OLD_EXCEL):
        return Source(name, data, is_workbook=True)
    if data.startswith(_ZIP):
        return _unzip(source)
    if data[257:263] in (b"ustar\0", b"ustar "):
        return _untar(source)
    if data.startswith(b"\x1f\x8b"):
        stream = gzip.GzipFile(fileobj=io.BytesIO(data))
    elif _BZIP2.match(data):
        stream = bz2.BZ2File(io.BytesIO(data))
    elif data.startswith(b"\xfd7zXZ\0"):
        stream = lzma.LZMAFile(io.BytesIO(data))  # noqa: SIM115
    else:
        return None
    return Source(name, _drain(stream, name), re.sub(r"\.(gz|bz2|xz)$", "", source.filename))


def _unzip(source: Source) -> Source:
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        _check_size(sum(member.file_size for member in archive.infolist()), source.name)
        if _WORKBOOK_PARTS.intersection(archive.namelist()):
            return Source(source.name, source.data, is_workbook=True)
        member = _only_member(archive.namelist(), source.name)
        with archive.open(member) as stream:
            return _member_source(source, member, stream)


def _untar(source: Source) -> Source:
    import tarfile

    try:
        with tarfile.open(fileobj=io.BytesIO(source.data), mode="r:") as archive:
            files = {member.name: member for member in archive if member.isfile()}
            member = _only_member(list(files), source.name)
            _check_size(files[member].size, source.name)
            return _member_source(source, member, archive.extractfile(member) or io.BytesIO())
    except tarfile.TarError as error:
        raise OSError(error) from None


def _member_source(archive: Source, member: str, stream: _Stream) -> Source:
    return Source(archive.name, _drain(stream, archive.name), PurePosixPath(member).name.lower())


def _only_member(members: list[str], name: str) -> str:
    files = [member for member in members if not _BESIDE_THE_DATA.search(member.removeprefix("./"))]
    if len(files) != 1:
        found = f"several files ({listed(files)})" if files else "no data file"
        raise InputError(f"{name}: the archive holds {found}. Unpack it and name one file.")
    return files[0]
