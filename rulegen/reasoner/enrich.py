"""From shapes to a compact network of statements about their features."""

import os
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

import numpy as np

from rulegen.calculus.load import load_calculus
from rulegen.calculus.vocabulary import vocabularies
from rulegen.errors import InputError
from rulegen.files import STANDARD_STREAM, atomic_output, decode, display_name, read_bytes
from rulegen.geometry import terms
from rulegen.geometry.choice import ShapeChoice
from rulegen.io.document import Document
from rulegen.io.load import Source
from rulegen.io.write import syntax_for, write_rdf
from rulegen.logic.terms import (
    OWN,
    RDF,
    RDFS,
    SAME_AS,
    WELL_KNOWN_PREFIXES,
    XSD,
    Triple,
    is_blank,
    is_literal,
    literal,
    literal_parts,
)
from rulegen.reasoner.entailed import Batch
from rulegen.reasoner.inputs import Inputs, read_inputs
from rulegen.reasoner.options import Options
from rulegen.reasoner.reasoner import Reasoner
from rulegen.storage.columns import column

if TYPE_CHECKING:
    from rulegen.geometry.atlas import Atlas
    from rulegen.geometry.link import Link

THRESHOLD = 0.95
LINK = f"{OWN}link:"

_NAMES = (
    f"<{RDFS}label>",
    *(f"<{WELL_KNOWN_PREFIXES['skos']}{kind}Label>" for kind in ("pref", "alt")),
    *terms.schema("name", "alternateName"),
    "<http://xmlns.com/foaf/0.1/name>",
    "<http://www.geonames.org/ontology#name>",
)


@dataclass
class Enrichment:
    inputs: Inputs
    features: int = 0
    links: "list[Link]" = field(default_factory=list)
    batches: list[Batch] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(self, triples: Sequence[Triple]) -> None:
        rows = self.inputs.given.encode(triples)
        for predicate in dict.fromkeys(rows[:, 1].tolist()):
            chosen = rows[rows[:, 1] == predicate]
            self.batches.append((chosen[:, 0], predicate, chosen[:, 2]))

    def write(self, path: str) -> int:
        """Gives the number of triples."""
        prefixes = WELL_KNOWN_PREFIXES | {"link": LINK} | self.inputs.prefixes
        with atomic_output(path) as out:
            names = self.inputs.dictionary.terms
            return write_rdf(out, syntax_for(path), names, self.batches, prefixes)


def enrich(
    paths: Sequence[str],
    *,
    link: bool = False,
    threshold: float = THRESHOLD,
    complete: bool = False,
    base: str | None = None,
) -> Enrichment:
    """Read RDF and GeoJSON files. For `link`, each file is one data set."""
    if not terms.has_libraries():
        raise InputError("enrich needs shapely and pyproj", hint=terms.INSTALL)
    from rulegen.geometry.atlas import Atlas, Shapes

    if link and len(paths) < 2:
        raise InputError("--link matches the places of different files, so it needs at least two")
    if not 0 < threshold <= 1:
        raise InputError(f"the threshold is {threshold}, but scores are above 0 and at most 1")
    warnings: list[str] = []
    sources = [_source(path, base, warnings) for path in paths]
    options = Options(calculi=("none",), profile="rdfs", geometry=False, skip_unsupported=True)
    reasoner = Reasoner(read_inputs(sources, options), options)
    shapes, rcc8 = Shapes(), load_calculus("rcc8")
    spatial = (each for each in vocabularies() if rcc8.name in each.calculi)
    meanings = [meaning for each in spatial for meaning in each.properties(rcc8)]
    chosen = ShapeChoice(reasoner.run.workspace, shapes.is_usable, meanings)
    if not reasoner.run.has_coordinates:
        hint = "give GeoJSON, or RDF with geo:asWKT, geo:asGeoJSON, geo:asGML or schema:geo"
        raise InputError("the input has no shapes", hint=hint)
    known = chosen.entries | chosen.positions
    entries = {thing: known[thing] for thing in known if thing not in chosen.geometry_nodes}
    atlas, term = Atlas(entries, shapes), reasoner.run.workspace.term
    result = Enrichment(reasoner.inputs, warnings=warnings + reasoner.warnings)
    result.warnings += [*atlas.warnings(term), *chosen.warnings()]
    if link:
        result.links = _links(reasoner, atlas, threshold)
        result.add(list(_link_statements(result)))
    # Of two linked places, the first has the shape of both.
    _relate(result, atlas, [*chosen.positions, *(each.other for each in result.links)], complete)
    # The names of GeoJSON's features are in no RDF file yet.
    for source in (each for each in sources if isinstance(each, Document)):
        result.add([triple for triple in source if triple[1] == _NAMES[0]])
    return result


def _source(path: str, base: str | None, warnings: list[str]) -> Source:
    from rulegen.geometry.geojson import is_geojson, read_geojson

    name = display_name(path)
    is_named = path.lower().removesuffix(".gz").endswith(".geojson")
    if path == STANDARD_STREAM and (peek := getattr(getattr(sys.stdin, "buffer", 0), "peek", None)):
        is_named = is_geojson(peek().decode("utf-8-sig", "replace"))
    # A pipe can be read only once, so it is left to the RDF reader unless its name or start tells.
    if not is_named and not os.path.isfile(path):
        return path
    of_encoding: list[str] = []
    text = decode(read_bytes(path), name, of_encoding)
    if not is_geojson(text) and not (is_named and text.lstrip()[:1] in "{["):
        return path
    warnings += of_encoding
    if base and (":" not in base or quote(base, "/:#?&=%+@;,") != base):
        raise InputError(f"the base {base!r} is no IRI", hint="write it like http://example.org/")
    base = base or f"{OWN}feature:{quote(os.fsencode(Path(path).name.partition('.')[0]))}:"
    return Document.from_triples(name, read_geojson(text, name, base))


def _relate(result: Enrichment, atlas: "Atlas", left_out: list[int], complete: bool) -> None:
    import shapely

    from rulegen.geometry.compact import MAX_ROOTS, CompactNetwork

    dictionary = result.inputs.dictionary
    solid = ~shapely.is_empty(atlas.index.geometries)[atlas.shapes]
    solid &= ~np.isin(atlas.things, column(left_out))
    things = atlas.things[solid]
    result.features = len(things)
    network = CompactNetwork(atlas.index, atlas.shapes[solid])
    for subjects, predicate, objects in network.statements(complete):
        if len(subjects):
            result.batches.append((things[subjects], dictionary.intern(predicate), things[objects]))
    result.add(list(_dimension_statements(atlas, things.tolist(), dictionary.terms)))
    if len(network.roots) > MAX_ROOTS and not complete:
        result.warnings.append(
            f"{len(network.roots):,} regions lie in no other, so the output does not say which of "
            "them are apart; --complete adds that"
        )
    if blank := sum(is_blank(dictionary.terms[thing]) for thing in things.tolist()):
        result.warnings.append(
            f"{blank:,} feature(s) are blank nodes, which no other file can name"
        )


def _dimension_statements(atlas: "Atlas", things: list[int], names: list[str]) -> Iterator[Triple]:
    """Without these, points and lines would be taken for regions where the shapes are not read."""
    for number, thing in enumerate(things, 1):
        entry = atlas.entries[thing]
        if entry.dimension in (0, 1) and not entry.is_position:
            node = f"_:geometry{number}"
            yield names[thing], terms.GEOMETRIES[0], node
            yield node, terms.DIMENSION, literal(str(entry.dimension), f"{XSD}integer")


def _links(reasoner: Reasoner, atlas: "Atlas", threshold: float) -> "list[Link]":
    from importlib.util import find_spec

    from rulegen.geometry.crs import WGS84, convert
    from rulegen.geometry.link import Place, links
    from rulegen.geometry.literals import ShapeError

    if not find_spec("rapidfuzz"):
        raise InputError("--link needs rapidfuzz", hint=terms.INSTALL)
    workspace, names = reasoner.run.workspace, defaultdict(list)
    for name in _NAMES:
        for thing, value in zip(*(ids.tolist() for ids in workspace.pairs(name)), strict=True):
            if is_literal(workspace.term(value)):
                names[thing].append(literal_parts(workspace.term(value))[0])
    # A place belongs to the file that has its coordinates.
    source_of = np.zeros(len(workspace.dictionary), np.int64)
    for number, (_, rows) in reversed(list(enumerate(reasoner.inputs.sources))):
        has_value = np.isin(rows[:, 1], [workspace.intern(name) for name in _NAMES], invert=True)
        source_of[rows[has_value, 0]] = number
    try:
        geometries = convert(atlas.index.geometries, atlas.index.frame, WGS84)
    except ShapeError as error:
        raise InputError(f"--link needs positions on Earth, but {error}") from None
    places = [
        Place(thing, int(source_of[atlas.entries[thing].rows[-1][0]]), names[thing], geometry)
        for thing, geometry in zip(atlas.things.tolist(), geometries[atlas.shapes], strict=True)
        if thing in names and not geometry.is_empty
    ]
    # A region comes before the point that marks it.
    places.sort(key=lambda place: -atlas.entries[place.thing].dimension)
    return links(places, threshold)


def _link_statements(result: Enrichment) -> Iterator[Triple]:
    names = result.inputs.dictionary.terms
    for number, (one, other, score) in enumerate(result.links, 1):
        node = f"_:link{number}"
        yield names[one], SAME_AS, names[other]
        yield node, f"<{RDF}subject>", names[one]
        yield node, f"<{RDF}predicate>", SAME_AS
        yield node, f"<{RDF}object>", names[other]
        yield node, f"<{LINK}score>", literal(f"{score:.4f}", f"{XSD}decimal")
