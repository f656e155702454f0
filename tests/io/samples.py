"""One small graph in each syntax, and ways to load and compare."""

from rdflib import Graph
from rdflib.compare import isomorphic

from rulegen.io.load import load_sources
from rulegen.io.nodes import to_node
from rulegen.logic.terms import OWL, RDF, TYPE, XSD

EXPECTED = {
    ("<http://e/o>", TYPE, f"<{OWL}Ontology>"),
    ("<http://e/a>", "<http://e/name>", '"Café\\nZürich"@de-ch'),
    ("<http://e/a>", "<http://e/size>", f'"007"^^<{XSD}integer>'),
}
SAMPLES = {
    "nt": f"""<http://e/o> <{RDF}type> <{OWL}Ontology> .
<http://e/a> <http://e/name> "Café\\nZ\\u00FCrich"@de-CH .
<http://e/a> <http://e/size> "007"^^<{XSD}integer> .
""",
    "nq": f"""<http://e/o> <{RDF}type> <{OWL}Ontology> .
<http://e/a> <http://e/name> "Café\\nZürich"@de-CH <http://e/g> .
<http://e/a> <http://e/size> "007"^^<{XSD}integer> _:g .
""",
    "ttl": f'''# a(?x) -> b(?x)
@prefix e: <http://e/> .
e:o a <{OWL}Ontology> .
e:a e:name """Café
Zürich"""@de-CH ; e:size 007 .
''',
    "trig": f"""PREFIX e: <http://e/>
{{ e:o a <{OWL}Ontology> }}
e:g {{ e:a e:name 'Café\\nZürich'@de-CH ; e:size 007 }}
""",
    "rdf": f"""<?xml version="1.0"?>
<!DOCTYPE rdf:RDF [ <!ENTITY host 'http://e'> <!ENTITY e '&host;/'> <!ENTITY xsd "{XSD}"> ]>
<rdf:RDF xmlns:rdf="{RDF}" xmlns:e="&e;" xmlns:owl="{OWL}" xml:base="&e;">
  <owl:Ontology rdf:about="o"/>
  <rdf:Description rdf:about="&e;a">
    <e:name xml:lang="de-CH">Café
<![CDATA[Zürich]]></e:name>
    <e:size rdf:datatype="&xsd;integer">007</e:size>
  </rdf:Description>
</rdf:RDF>
""",
    "jsonld": f"""{{"@context": {{"e": "http://e/"}}, "@graph": [
  {{"@id": "e:o", "@type": "{OWL}Ontology"}},
  {{"@id": "e:a", "e:name": {{"@value": "Café\\nZürich", "@language": "de-CH"}},
   "e:size": {{"@value": "007", "@type": "{XSD}integer"}}}}]}}
""",
    "owx": f"""<?xml version="1.0"?>
<Ontology xmlns="{OWL}" xml:base="http://e/" ontologyIRI="http://e/o">
  <Prefix name="e" IRI="http://e/"/>
  <AnnotationAssertion><AnnotationProperty IRI="name"/><AbbreviatedIRI>e:a</AbbreviatedIRI>
    <Literal xml:lang="de-CH">Café
Zürich</Literal></AnnotationAssertion>
  <DataPropertyAssertion><DataProperty abbreviatedIRI="e:size"/><NamedIndividual IRI="a"/>
    <Literal datatypeIRI="{XSD}integer">007</Literal></DataPropertyAssertion>
</Ontology>
""",
    "ofn": """Prefix(e:=<http://e/>)
Ontology(<http://e/o> # a comment
  AnnotationAssertion(e:name e:a "Café
Zürich"@de-CH)
  DataPropertyAssertion(e:size <http://e/a> "007"^^xsd:integer)
)
""",
}


def load(folder, content, name="input", **options):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return load_sources([path], **options)


def statements(loaded):
    return {triple for document in loaded.documents for triple in document}


def same_graph(first, second):
    graphs = Graph(), Graph()
    for graph, triples in zip(graphs, (first, second), strict=True):
        for triple in triples:
            graph.add(tuple(map(to_node, triple)))
    return isomorphic(*graphs)
