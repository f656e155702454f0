"""The file that makes a folder an index, and the checksums that tell when it is damaged."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from typing import Any

from rulegen.errors import InputError, Span
from rulegen.files import FilePath

FILE_NAME = "rulegen-index.json"
VERSION = 1


class Manifest:
    def __init__(self, folder: FilePath) -> None:
        self.folder = os.fspath(folder)
        if not os.path.lexists(Path(folder, FILE_NAME)):
            raise InputError(
                f"this folder is not an index: it has no {FILE_NAME}",
                Span(self.folder),
                "name the files in it, or make an index with `rulegen index`",
            )
        with self.reading(FILE_NAME):
            self.fields: dict[str, Any] = json.loads(Path(folder, FILE_NAME).read_bytes())
            version = self.fields["version"]
            if version > VERSION:
                raise NewerIndex(
                    f"the index has format version {version}, and this rulegen reads up to "
                    f"version {VERSION}",
                    Span(self.folder),
                    "upgrade rulegen, or index the files into another folder",
                )
            if version != VERSION or self.fields.pop("checksum") != _checksum(self.fields):
                raise self.damaged(f"{FILE_NAME} does not match its checksum")

    def path(self, name: str) -> Path:
        """Where one of the index's files is."""
        relative = Path(self.fields["folder"], name)
        if relative.is_absolute() or ".." in relative.parts:
            raise self.damaged(f"{relative} lies outside it")
        return self.folder / relative

    def content(self, name: str) -> bytes:
        with self.reading(name):
            data = self.path(name).read_bytes()
            if sha256(data).hexdigest() != self.fields["files"][name]:
                raise self.damaged(f"{name} does not match its checksum")
        return data

    def damaged(self, how: str) -> InputError:
        hint = "copy it again, or make it anew with `rulegen index`"
        return InputError(f"the index is damaged: {how}", Span(self.folder), hint)

    @contextmanager
    def reading(self, name: str) -> Iterator[None]:
        """Report whatever goes wrong with a file's content as damage."""
        try:
            yield
        except FileNotFoundError:
            raise self.damaged(f"{name} is missing") from None
        except PermissionError:
            raise InputError(f"cannot read {name}: permission denied", Span(self.folder)) from None
        except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise self.damaged(f"{name} cannot be read") from None


class NewerIndex(InputError):
    """An index of a format version that is still to come."""


def manifest_bytes(fields: dict[str, Any]) -> bytes:
    fields = {"version": VERSION, **fields}
    return json.dumps({**fields, "checksum": _checksum(fields)}, indent=1).encode() + b"\n"


def _checksum(fields: dict[str, Any]) -> str:
    return sha256(json.dumps(fields, sort_keys=True, separators=(",", ":")).encode()).hexdigest()
