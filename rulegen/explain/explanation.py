"""An explanation, as text, JSON, Graphviz and HTML."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from rulegen.explain.lines import Line, Row, outline
from rulegen.logic.proof import GIVEN, Step
from rulegen.logic.terms import Triple, statement

_DOT_ESCAPES = dict.fromkeys(range(32), " ") | {
    ord(character): escaped
    for character, escaped in {"\\": "\\\\", '"': '\\"', "\n": "\\n", "&": "&amp;"}.items()
}


@dataclass(frozen=True, repr=False)
class Explanation:
    """Why a fact holds, what is known if it does not, or why the input is inconsistent.

    It is true if the fact holds. On inconsistent input nothing does, and `proof` is the conflict's.
    """

    fact: Triple | None
    holds: bool
    headline: str
    proof: Step | None = field(default=None, compare=False)
    lines: Sequence[Line] = ()
    notes: Sequence[str] = ()
    # For a fact that does not hold: each calculus's label of the pair, and the nearest rule.
    relations: Mapping[str, Sequence[str]] = field(default_factory=dict)
    nearest: Mapping[str, Any] | None = None

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return f"<rulegen explanation: {self.headline}>"

    def __str__(self) -> str:
        parts = [self.headline, *(f"  {note}" for note in self.notes)]
        for row in outline(self.lines):
            if not row.branches:
                parts.append("")
            stem = "".join("│  " if more else "   " for more in row.branches[:-1])
            twig = "".join("├─ " if more else "└─ " for more in row.branches[-1:])
            parts.append(f"{stem}{twig}{_mark(row)}{row.line.text}  # {_reason(row)}")
        return "\n".join(parts)

    @property
    def statements(self) -> list[str]:
        """The given statements that the proof rests on, in N-Triples."""
        return [statement(line.fact) for line in self.lines if line.fact and line.rule == GIVEN]

    def as_json(self) -> dict[str, Any]:
        """Steps are a flat list in which premises come first. `root` is the conclusion's id."""
        return {
            "fact": self.fact and statement(self.fact),
            "holds": self.holds,
            "summary": self.headline,
            "root": len(self.lines) or None,
            "steps": [line.as_json() for line in self.lines],
            "statements": self.statements,
            "notes": list(self.notes),
            "relations": {name: list(names) for name, names in self.relations.items()},
            "nearest": self.nearest and dict(self.nearest),
        }

    def as_dot(self) -> str:
        """For Graphviz, with arrows from premises to what follows. Given statements are grey."""
        parts = ["digraph proof {", "  rankdir=BT;", '  node [shape=box, fontname="Helvetica"];']
        if not self.lines:
            label = _quoted("\n".join([self.headline, *self.notes]))
            parts.append(f"  s0 [label={label}, style=dashed];")
        for line in self.lines:
            style = ', style=filled, fillcolor="grey92"' * (line.rule == GIVEN)
            label = _quoted(f"{line.text}\n{line.reason}")
            parts.append(f"  s{line.id} [label={label}{style}{', color=red' * (not line.fact)}];")
            parts += (f"  s{premise} -> s{line.id};" for premise in line.premises)
        return "\n".join([*parts, "}"])

    def _repr_html_(self) -> str:
        parts = [f'<div class="rulegen-explanation"><p><b>{escape(self.headline)}</b></p>']
        parts += (f"<p>{escape(note)}</p>" for note in self.notes)
        depth = -1
        for row in outline(self.lines):
            deeper = len(row.branches) - depth
            parts.append("<ul>" if deeper > 0 else "</li>" + "</ul></li>" * -deeper)
            parts.append(
                f"<li>{_mark(row)}<code>{escape(row.line.text)}</code> "
                f"<small>{escape(_reason(row))}</small>"
            )
            depth = len(row.branches)
        return "".join([*parts, "</li></ul>" * (depth + 1), "</div>"])


def _mark(row: Row) -> str:
    return f"({row.mark}) " if row.mark and not row.elsewhere else ""


def _reason(row: Row) -> str:
    return f"see ({row.mark})" if row.elsewhere else row.line.reason


def _quoted(text: str) -> str:
    # Graphviz refuses a single string of more than 16 kB.
    pieces = (text[start : start + 2000] for start in range(0, len(text), 2000))
    return " + ".join(f'"{piece.translate(_DOT_ESCAPES)}"' for piece in pieces)
