"""What loading gives: the content of each source, and how it came to be read."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from rulegen.io.document import Document
from rulegen.logic.terms import Term


class Text(NamedTuple):
    name: str
    text: str


class Entry(NamedTuple):
    content: Document | Text
    kind: str  # "statements", "rules" or "network"
    blank_label: str = ""  # how its blank nodes' labels start; a graph keeps its own
    imported_as: str | None = None  # the IRI of the import that brought it in
    local: bool = True  # neither bundled nor downloaded

    def relabelled(self, label: str) -> "Entry":
        """With the labels that its blank nodes would get if its file were read now."""
        content, old = self.content, f"_:{self.blank_label}"
        if self.blank_label not in ("", label) and isinstance(content, Document):
            terms = [
                f"_:{label}{term[len(old) :]}" if term.startswith(old) else term
                for term in content.terms
            ]
            content = replace(content, terms=terms)
        return self._replace(content=content, blank_label=label)


@dataclass
class Loaded:
    entries: list[Entry] = field(default_factory=list)  # those given, then those imported
    warnings: list[str] = field(default_factory=list)
    imported: set[str] = field(default_factory=set)  # every IRI that an owl:imports names
    missing: dict[str, str] = field(default_factory=dict)  # imports that failed, and why
    # From indexes: the line of a term in a source, and the fingerprints of conflict-free networks.
    lines: dict[tuple[Term, str], int] = field(default_factory=dict)
    checked: set[str] = field(default_factory=set)

    @property
    def documents(self) -> list[Document]:
        return [entry.content for entry in self.entries if isinstance(entry.content, Document)]

    @property
    def rule_texts(self) -> list[Text]:
        return self._texts("rules")

    @property
    def networks(self) -> list[Text]:
        return self._texts("network")

    def _texts(self, kind: str) -> list[Text]:
        contents = (entry.content for entry in self.entries if entry.kind == kind)
        return [content for content in contents if isinstance(content, Text)]
