"""A calculus as HTML, for notebooks."""

from html import escape

from rulegen.calculus.model import Calculus


def calculus_html(calculus: Calculus) -> str:
    """The composition table, with each relation's converse."""

    def cell(mask: int) -> str:
        text = "any" if mask == calculus.universal else " ".join(calculus.names(mask))
        return f"<td>{escape(text)}</td>"

    names = [escape(name) for name in calculus.relations]
    head = "".join(f"<th>{name}</th>" for name in (*names, "converse"))
    rows = "".join(
        f"<tr><th>{name}</th>{''.join(map(cell, (*row, converse)))}</tr>"
        for name, row, converse in zip(names, calculus.table, calculus.converses, strict=True)
    )
    return (
        f'<table class="rulegen-calculus"><caption><b>{escape(calculus.name)}</b>: '
        "from a <i>row</i> b and b <i>column</i> c follows a <i>cell</i> c</caption>"
        f"<thead><tr><th>∘</th>{head}</tr></thead><tbody>{rows}</tbody></table>"
    )
