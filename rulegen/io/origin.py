"""What the readers know of the file that they are reading."""

from dataclasses import dataclass

from rulegen.errors import InputError, Span


@dataclass(frozen=True)
class Origin:
    name: str  # for messages
    base: str  # the IRI that relative ones resolve against
    warnings: list[str]
    may_fetch: bool = False

    def warn(self, message: str, line: int = 0) -> None:
        self.warnings.append(f"{Span(self.name, line)}: {message}")

    def error(self, cause: str, line: int = 0, hint: str | None = None) -> InputError:
        return InputError(cause, Span(self.name, line), hint)
