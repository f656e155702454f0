"""The members of an RDF list."""

from rulegen.logic.statements import Statements
from rulegen.logic.terms import FIRST, NIL, REST, Term


def list_members(statements: Statements, cell: Term) -> list[Term] | None:
    """None if the list is cut short, branches or runs in a circle."""
    members: dict[Term, Term] = {}
    while cell != NIL:
        firsts, rests = statements.objects(cell, FIRST), statements.objects(cell, REST)
        if cell in members or len(firsts) != 1 or len(rests) != 1:
            return None
        members[cell], cell = firsts[0], rests[0]
    return list(members.values())
