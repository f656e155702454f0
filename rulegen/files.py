"""Reading files as people save them, and writing them whole or not at all."""

import codecs
import errno
import os
import re
import stat
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import BinaryIO, cast

from rulegen.errors import InputError, Span

FilePath = str | os.PathLike[str]

STANDARD_STREAM = "-"
CHUNK_BYTES = 1 << 20
# Repetitive N-Triples shrinks 50 to 150 times, and a run of one byte 1,000 times.
MAX_EXPANSION = 400
EXPANSION_ALWAYS_ALLOWED = 64 << 20

_GZIP = b"\x1f\x8b"
_ARCHIVES = {
    "zip": rb"PK\x03\x04",
    "bzip2": rb"BZh[1-9]1AY&SY",
    "xz": rb"\xfd7zXZ\x00",
    "zstd": rb"\x28\xb5\x2f\xfd",
    "7z": rb"7z\xbc\xaf",
    "tar": rb"(?s).{257}ustar[\x00 ][0 ][0\x00]",
}
# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_READ_AS_UTF8 = ("ascii", "utf-7", "idna", "unicode-escape", "raw-unicode-escape")
_SAVE_AS_UTF8 = "save the file as UTF-8"
_HTML = (
    r"(?is)\s*+(?:(?:<\?xml[^>]*+>\s*+|<!--.*?-->\s*+)*+<(?:!doctype\s+html|html[\s>])"
    r"|<(head|body|title|h1|div|script|center|pre|p)[\s>].*</\1>)"
)


def display_name(path: FilePath) -> str:
    """What messages call a file."""
    return "<stdin>" if os.fspath(path) == STANDARD_STREAM else os.fspath(path)


def is_folder(source: object) -> bool:
    """Whether a source names a folder, which is read as an index."""
    if not isinstance(source, str | os.PathLike):
        return False
    return os.fspath(source) != STANDARD_STREAM and os.path.isdir(source)


def read_text(path: FilePath, warnings: list[str] | None = None) -> str:
    """A file's text. See `decode`."""
    return decode(read_bytes(path), display_name(path), warnings)


def read_saved(path: FilePath, expected: str, warnings: list[str] | None = None) -> str:
    """The text of a file that should hold something `expected`, such as "a query"."""
    text = read_text(path, warnings)
    refuse_web_page(text, display_name(path), expected)
    return text


def refuse_web_page(text: str, name: str, expected: str) -> None:
    if text.lstrip().startswith("<") and re.match(_HTML, text):
        title = re.search(r"(?i)<title>\s*([^<\n]{1,80})", text)
        called = f" ({title[1].strip()!r})" if title else ""
        hint = "a download may have saved a web page: get the raw file"
        raise InputError(f"this is an HTML page{called}, not {expected}", Span(name), hint)


def read_bytes(path: FilePath) -> bytes:
    """A file's content, unpacked if it is gzipped. `-` is standard input."""
    return b"".join(read_chunks(path))


def read_chunks(path: FilePath) -> Iterator[bytes]:
    """Like `read_bytes`, a piece at a time."""
    name = display_name(path)
    try:
        if os.fspath(path) == STANDARD_STREAM:
            if sys.stdin is None:
                raise InputError("standard input is closed", Span(name))
            yield from unpacked(sys.stdin.buffer, name)
        else:
            with open(path, "rb") as stream:
                yield from unpacked(stream, name)
    except IsADirectoryError:
        raise InputError("this is a folder", Span(name), "name the files in it") from None
    except FileNotFoundError:
        raise InputError("no such file", Span(name), _similar_file(name)) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {_reason(error)}", Span(name)) from None


def unpacked(stream: BinaryIO, name: str) -> Iterator[bytes]:
    """The content of a stream in pieces, unpacked if it is gzipped."""
    first = stream.read(CHUNK_BYTES)
    chunks: Iterator[bytes] = chain([first], iter(lambda: stream.read(CHUNK_BYTES), b""))
    if first.startswith(_GZIP):
        chunks = _gunzip(chunks, name)
        first = next(chunks, b"")
        if first.startswith(_GZIP):
            raise InputError("the file is gzipped twice", Span(name), "unpack it once with gunzip")
        chunks = chain([first], chunks)
    for kind, magic in _ARCHIVES.items():
        if re.match(magic, first):
            raise InputError(f"this is a {kind} archive", Span(name), "unpack it, or use gzip")
    return chunks


def _gunzip(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    inflater = zlib.decompressobj(wbits=31)
    taken = given = 0
    for rest in chunks:
        while rest:
            if inflater.eof:  # Members may follow one another, and zeros may pad the last.
                if not (rest := rest.lstrip(b"\0")):
                    break
                inflater = zlib.decompressobj(wbits=31)
            taken += len(rest)
            try:
                piece = inflater.decompress(rest, CHUNK_BYTES)
            except zlib.error as error:
                raise InputError(f"the gzip data is damaged ({error})", Span(name)) from None
            rest = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
            taken -= len(rest)
            given += len(piece)
            if given > max(EXPANSION_ALWAYS_ALLOWED, MAX_EXPANSION * taken):
                raise InputError(
                    f"the gzip data expands past the limit of {MAX_EXPANSION} times its size",
                    Span(name),
                    "if you trust the file, unpack it with gunzip",
                )
            if piece:
                yield piece
    if not inflater.eof:
        raise InputError("the gzip data is truncated", Span(name), "download or copy it again")


def _similar_file(name: str) -> str | None:
    if re.match(r"https?:/", name):
        return "rulegen reads local files: download it first"
    if name.startswith("~") or "*" in name:
        return "only a shell expands ~ and *, and not within quotes"
    from difflib import get_close_matches

    folder, file = os.path.split(name)
    with suppress(OSError):
        for near in get_close_matches(file, sorted(os.listdir(folder or ".")), n=1, cutoff=0.8):
            return f"did you mean {os.path.join(folder, near)}?"
    return None


def _reason(error: Exception) -> str:
    text = getattr(error, "strerror", None) or str(error)
    return text[:1].lower() + text[1:]


def decode(data: bytes, name: str, warnings: list[str] | None = None) -> str:
    """The text of a file, without a byte-order mark and with `\\n` for every line end.

    A file in an undeclared code page is an error, unless there is a list of `warnings` to say
    that it was read as Windows-1252.
    """
    encoding = encoding_of(data, name)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        text = _decode_legacy(data, encoding, error, name, warnings)
    text = text.lstrip("\ufeff")
    if "\r" in text:
        text = re.sub(r"\r\r?\n", "\n", text) if "\n" in text else text.replace("\r", "\n")
    return text


def as_utf8(data: bytes, name: str, warnings: list[str] | None = None) -> bytes:
    """What `decode` gives, in UTF-8. A plain ASCII file is not copied."""
    if data.isascii() and b"\r" not in data and encoding_of(data, name) == "utf-8":
        return data
    return decode(data, name, warnings).encode()


def encoding_of(data: bytes, name: str) -> str:
    """The encoding that the start of a file marks or declares, and otherwise UTF-8."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:256]
    # Our syntaxes are mostly ASCII, so the place of the zero bytes tells the wide encodings apart.
    if head.count(0) * 5 > len(head) > head.count(0):
        if len(head) >= 4 and not any(head[3::4]) and any(head[1::4]) <= any(head[::4]):
            if head[2::4].count(0) * 5 > len(head):
                return "utf-32-le"
        elif len(head) >= 4 and not any(head[::4]) and head[1::4].count(0) * 5 > len(head):
            return "utf-32-be"
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    declared = _XML_ENCODING.match(head)
    if not declared:
        return "utf-8"
    label = declared[1].decode()
    try:
        encoding = codecs.lookup(label).name
        spells_ascii = "<?xml a-b.c".encode(encoding) == b"<?xml a-b.c"
    except (LookupError, UnicodeError):
        raise InputError(f"unknown encoding {label!r}", Span(name, 1), _SAVE_AS_UTF8) from None
    # An editor that saves a file in another encoding leaves the declaration as it was.
    return encoding if spells_ascii and encoding not in _READ_AS_UTF8 else "utf-8"


def _decode_legacy(
    data: bytes, encoding: str, error: UnicodeDecodeError, name: str, warnings: list[str] | None
) -> str:
    span = Span(name, data[: error.start].decode(encoding, "replace").count("\n") + 1)
    if b"\0" in data[:4096] and encoding == "utf-8":
        raise InputError("this is a binary file, not text", Span(name))
    fault = f"byte 0x{data[error.start]:02X} is not valid {encoding.upper()}"
    if error.end == len(data) and error.reason in ("unexpected end of data", "truncated data"):
        raise InputError(f"{fault}: the file ends inside a character", span, "is it truncated?")
    if encoding != "utf-8" or not data.decode("utf-8", "ignore").isascii():
        raise InputError(f"{fault}: the file is damaged or mixes encodings", span, _SAVE_AS_UTF8)
    if warnings is not None:
        with suppress(UnicodeDecodeError):
            text = data.decode("cp1252")
            warnings.append(f"{span}: {fault}, so the file was read as Windows-1252 (Latin-1)")
            return text
    raise InputError(f"{fault}: the file may be in Latin-1 or Windows-1252", span, _SAVE_AS_UTF8)


def require_folders(*paths: str | None) -> None:
    """Refuse an output in a missing folder now, and not once the work is done."""
    for path in filter(None, paths):
        if not os.path.exists(folder := Path(path).parent):
            cause = "cannot write the file: no such file or directory"
            raise InputError(cause, Span(path), f"create the folder {folder} first")


@contextmanager
def atomic_output(path: FilePath) -> Iterator[BinaryIO]:
    """A stream whose content replaces the file only if the block ends without an exception.

    A name that ends in `.gz` is compressed. `-`, devices and pipes are written directly, and a
    reader that closes a pipe raises BrokenPipeError. Any other OSError becomes an InputError.
    """
    name = os.fspath(path)
    try:
        with _open_output(name) as stream:
            if name.lower().endswith(".gz"):
                from gzip import GzipFile

                # No name and no time in the header: equal content gives equal bytes.
                with GzipFile("", "wb", 4, stream, mtime=0) as packed:
                    yield cast(BinaryIO, packed)
            else:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        hint = None
        if error.errno == errno.ENOENT:
            hint = f"create the folder {Path(name).parent} first"
        elif error.errno in (errno.ENOSPC, errno.EDQUOT):
            hint = "the disk is full: free some space, or write to a .gz file"
        raise InputError(f"cannot write the file: {_reason(error)}", Span(name), hint) from None


@contextmanager
def _open_output(name: str) -> Iterator[BinaryIO]:
    if name in (STANDARD_STREAM, "/dev/stdout"):
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    try:
        mode = os.stat(name).st_mode
    except FileNotFoundError:
        mode = None
    # A descriptor may stand for a regular file that the shell holds open, as with `3>> log`.
    descriptor = name == "/dev/stderr" or name.startswith(("/dev/fd/", "/proc/self/fd/"))
    if descriptor or name.endswith(os.sep) or (mode is not None and not stat.S_ISREG(mode)):
        with open(name, "ab") as stream:
            yield stream
        return
    if mode is not None and not os.access(name, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")
    target = Path(os.path.realpath(name))
    partial = target.with_name(f".{target.name[:50]}.{os.urandom(6).hex()}.part")
    try:
        with open(partial, "xb") as stream:
            if mode is not None:
                with suppress(OSError):  # Some file systems have no permissions.
                    os.chmod(partial, stat.S_IMODE(mode))
            yield stream
        os.replace(partial, target)
    except BaseException:
        with suppress(OSError):
            partial.unlink()
        raise
