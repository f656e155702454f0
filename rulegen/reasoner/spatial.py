"""The spatial components of a run. Input without shapes gets none, and imports nothing for them."""

from typing import TYPE_CHECKING

from rulegen.calculus.vocabulary import vocabularies
from rulegen.clock import phase
from rulegen.engine.operator import Operator
from rulegen.geometry import terms
from rulegen.logic.terms import GEO, OWL, RDFS, Term
from rulegen.reasoner.inputs import Inputs
from rulegen.reasoner.options import Options
from rulegen.storage.columns import NO_ROWS, Column
from rulegen.storage.store import StoredStatements

if TYPE_CHECKING:
    from rulegen.reasoner.run import Run
    from rulegen.reasoner.selection import Selection

_GIVE_COORDINATES = {
    *(*terms.SERIALISATIONS, *terms.POSITIONS, *terms.LATITUDES),
    *(*terms.OUTLINES, *terms.GEOMETRIES, *terms.DEFAULT_GEOMETRIES),
}
_DATATYPES = tuple(f"^^<{name}>" for name in (terms.WKT, terms.GEOJSON, terms.GML))


def select(selection: "Selection", inputs: Inputs, options: Options) -> None:
    """Shapes switch on RCC-8 and GeoSPARQL's three vocabularies."""
    if options.geometry and _has_shapes(inputs, selection.mentioned) and terms.has_libraries():
        for vocabulary in vocabularies():
            if vocabulary.namespace == GEO:
                selection.use(vocabulary)
                selection.written.update(vocabulary.stating())


def components(run: "Run") -> list[Operator]:
    network = run.networks.get("rcc8")
    has_shapes = _has_shapes(run.inputs, run.selection.mentioned)
    if not has_shapes and not (network and _tells_dimensions(run.inputs)):
        return []
    with phase("startup"):
        from rulegen.geometry.catalogue import Catalogue

    catalogue = Catalogue(run.workspace, network)
    if not has_shapes or not run.options.geometry:
        return [catalogue]
    if not terms.has_libraries():
        run.workspace.warn(f"the input has shapes, but they give no relations: {terms.INSTALL}")
        return [catalogue]
    with phase("startup"):
        from rulegen.geometry.relations import ShapeRelations
        from rulegen.qualitative.solvers import close_fused

    relations = run.labels["rcc8"] = ShapeRelations(catalogue, network, close_fused)
    return [catalogue, relations]


def shaped_things(run: "Run") -> Column:
    """The sorted things whose shapes give relations."""
    labels = run.labels.get("rcc8")
    if labels is run.networks.get("rcc8"):
        return NO_ROWS
    from rulegen.geometry.relations import ShapeRelations

    return labels.situation.atlas.things if isinstance(labels, ShapeRelations) else NO_ROWS


def is_outdated(run: "Run") -> bool:
    """Whether an update has done what a finished run cannot follow, such as replace a shape."""
    shapes = _has_shapes(run.inputs, run.selection.mentioned)
    if not shapes and not ("rcc8" in run.networks and _tells_dimensions(run.inputs)):
        return False
    from rulegen.geometry.catalogue import Catalogue

    catalogue = next((part for part in run.components if isinstance(part, Catalogue)), None)
    if catalogue is None or catalogue.revised:
        return True
    is_followed = any(catalogue in part.follows for part in run.components)
    return shapes and run.options.geometry and terms.has_libraries() and not is_followed


def _has_shapes(inputs: Inputs, mentioned: set[Term]) -> bool:
    """Whether coordinates are given or may be derived. GeoSPARQL's own ontology has none."""
    named = mentioned & _GIVE_COORDINATES
    if not named:
        return False
    direct = named - {*terms.GEOMETRIES, *terms.DEFAULT_GEOMETRIES}
    if any(_is_stated(inputs, name) for name in direct):
        return True
    if any(atom.predicate in direct for rule in inputs.rules for atom in rule.conclusions):
        return True
    statements = StoredStatements(inputs.given)
    axioms = (f"<{RDFS}subPropertyOf>", f"<{OWL}equivalentProperty>")
    links = [pair for name in axioms for pair in statements.pairs(name)]
    links += [pair[::-1] for pair in statements.pairs(axioms[1])]
    return any(above in direct and _is_stated(inputs, name) for name, above in links) or any(
        term.endswith(_DATATYPES) for term in inputs.stated_terms()
    )


def _tells_dimensions(inputs: Inputs) -> bool:
    known = inputs.dictionary
    return _is_stated(inputs, terms.DIMENSION) or any(
        dimension < 2 and name in known for name, dimension in terms.CLASSES.items()
    )


def _is_stated(inputs: Inputs, predicate: Term) -> bool:
    number = inputs.dictionary.find(predicate)
    return any(key.predicate == number and rows.size() for key, rows in inputs.given.tables.items())
