"""Small maps in Turtle."""

from rulegen.logic.terms import WELL_KNOWN_PREFIXES, is_literal, literal_parts, split_iri
from rulegen.reasoner.queries import answer
from tests.support import inspected

PREFIXES = "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in WELL_KNOWN_PREFIXES.items())
PREFIXES += "PREFIX : <http://example.org/>\n"


def box(west, south, east, north):
    return (
        f"POLYGON(({west} {south}, {east} {south}, {east} {north}, {west} {north}, {west} {south}))"
    )


def wkt(text):
    return f'"{text}"^^geo:wktLiteral'


def features(**shapes):
    return "".join(
        f":{name} geo:hasGeometry :{name}_shape . :{name}_shape geo:asWKT {wkt(text)} .\n"
        for name, text in shapes.items()
    )


def save(folder, text, name="map.ttl"):
    (folder / name).write_text(PREFIXES + text)
    return folder / name


def load(folder, text, *more, **options):
    return inspected(save(folder, text), *more, **options)


def plain(term):
    return term and (literal_parts(term)[0] if is_literal(term) else split_iri(term)[1])


def rows(kb, query, **options):
    return [tuple(map(plain, row)) for row in answer(kb.reasoner, PREFIXES + query, **options).rows]


def select(kb, pattern, **options):
    """The names that ?x can have, but for geometry nodes."""
    found = rows(kb, f"SELECT ?x {{ {pattern} }}", **options)
    return {name for (name,) in found if not name.endswith("shape")}


def holds(kb, pattern):
    return answer(kb.reasoner, f"{PREFIXES} ASK {{ {pattern} }}").boolean


def short(triples):
    return {" ".join(map(plain, triple[:2])) for triple in triples}
