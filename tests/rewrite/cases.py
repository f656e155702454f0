"""Random knowledge bases and queries in the chase's form, and the same as rulegen's input."""

from itertools import combinations

from tests.rewrite.chase import ANY, CLASSES, LOC, RCC8, compose, converse

EX = "http://example.org/"
PREFIXES = f"""@prefix ex: <{EX}> .
@prefix geo: <http://www.opengis.net/ont/geosparql#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
ROLES, THINGS, REGIONS = ("r", "s", "t"), ("a", "b", "c"), ("g", "h", "i", "j")
DISCRETE = RCC8.mask(["DC", "EC"])
RCC2 = (DISCRETE, ANY & ~DISCRETE, DISCRETE, ANY & ~DISCRETE, ANY)


def relation_of(a, b):
    """RCC-8 between two closed intervals of the line."""
    (a0, a1), (b0, b1) = a, b
    if a == b:
        name = "EQ"
    elif a1 <= b0 or b1 <= a0:
        name = "EC" if a1 == b0 or b1 == a0 else "DC"
    elif (b0 <= a0 and a1 <= b1) or (a0 <= b0 and b1 <= a1):
        name = ("TPP" if a0 == b0 or a1 == b1 else "NTPP") + ("i" if b1 - b0 < a1 - a0 else "")
    else:
        name = "PO"
    return RCC8.mask([name])


def role(random):
    return random.choice(ROLES[: random.choice((2, 2, 3))]), random.random() < 0.25


def path(random):
    return role(random) if random.random() < 0.65 else None


def basic(random):
    if random.random() < 0.65:
        return random.choice(CLASSES)
    return "some", role(random) if random.random() < 0.85 else LOC


def basics(random):
    return [basic(random) for _ in range(random.choice((1, 1, 1, 2)))]


def narrow_set(random):
    return random.choice(RCC8.bases) | random.choice((0, 0, 0, *RCC8.bases[3:]))


def wide_set(random):
    """A set that is likely to be entailed, but only just."""
    mask = narrow_set(random)
    for _ in range(random.choice((0, 1, 1, 2))):
        mask = compose(mask, random.choice(RCC8.bases[3:]))
    return random.choice((mask, converse(mask), mask | narrow_set(random), ANY & ~mask or ANY))


def axioms(random, strong=False):
    found = []
    for _ in range(random.randint(1, 6)):
        kind = random.choices(range(6), (3, 5, 2, 1, 0.6, 1))[0]
        if kind == 0:
            found.append(("sub", basics(random), basic(random)))
        elif kind == 1:
            relations = random.choice(RCC2) if strong else narrow_set(random)
            paths = [role(random), path(random)] if random.random() < 0.95 else [None, None]
            found.append(("related", basics(random), *random.sample(paths, 2), relations))
        elif kind == 2:
            found.append(("subrole", role(random), role(random)))
        elif kind == 3:
            found.append(("exists", basics(random), role(random), random.choice(CLASSES)))
        elif kind == 4:
            found.append(("disjoint", [basic(random), basic(random)]))
        else:
            found.append(("functional", role(random)))
    paths = [each for axiom in found if axiom[0] == "related" for each in axiom[2:4] if each]
    return found + [("functional", each) for each in paths if strong and random.random() < 0.7]


def facts(random, lies=0.0):
    """Spatially complete facts. `lies` is the chance that a pair gets a random relation."""
    found = {(name, thing) for name in CLASSES for thing in THINGS if random.random() < 0.4}
    for _ in range(random.randint(0, 4)):
        found.add((random.choice(ROLES[:2]), random.choice(THINGS), random.choice(THINGS)))
    found |= {("loc", thing, random.choice(REGIONS)) for thing in THINGS if random.random() < 0.6}
    shapes = {name: tuple(sorted(random.sample(range(6), 2))) for name in REGIONS}
    for pair in combinations(REGIONS, 2):
        a, b = random.sample(pair, 2)
        true = relation_of(shapes[a], shapes[b])
        found.add((random.choice(RCC8.bases) if random.random() < lies else true, a, b))
    return sorted(found, key=str)


def query(random):
    """The head, the atoms for the chase, and the same as rule text."""
    things, atoms, parts = ["?x"], [], []

    def thing():
        choice = random.random()
        if choice < 0.3:
            things.append(f"?y{len(things)}")
            return things[-1]
        return random.choice(THINGS if choice < 0.36 else things)

    def region(number):
        if random.random() < 0.25:
            return random.choice((*REGIONS, "?g", "?g", "?h"))
        atoms.append(("loc", thing(), f"?g{number}"))
        parts.append(atom_text(atoms[-1]))
        return f"?g{number}"

    for n in range(random.randint(1, 3)):
        kind = random.choices(range(4), (2, 3, 3, 2))[0]
        if kind == 2:
            start, paths, relations = thing(), (path(random), path(random)), wide_set(random)
            for side, step in enumerate(paths):
                end = f"?e{n}{side}" if step else start
                atoms += [role_atom(step, start, end)] if step else []
                atoms.append(("loc", end, f"?l{n}{side}"))
            atoms.append((relations, f"?l{n}0", f"?l{n}1"))
            parts.append(related_text(start, *paths, relations))
            continue
        if kind == 0:
            atom = (random.choice(CLASSES), thing())
        elif kind == 1:
            atom = role_atom(role(random), random.choice(things), thing())
        else:
            atom = (wide_set(random), region(f"{n}0"), region(f"{n}1"))
        atoms.append(atom)
        parts.append(atom_text(atom))
    body = " ^ ".join(parts)
    names = sorted({term for atom in atoms for term in atom[1:] if term[0] == "?" and term in body})
    head = random.sample(names, min(len(names), random.choice((0, 1, 1, 1, 2))))
    return head, atoms, f"{body} -> answer({', '.join(head)})"


def role_atom(step, start, end):
    return (step[0], end, start) if step[1] else (step[0], start, end)


def name(term):
    if isinstance(term, int):
        return RCC8.iri(term)
    return "geo:hasGeometry" if term == "loc" else term if term[0] == "?" else f"ex:{term}"


def atom_text(atom):
    return f"{name(atom[0])}({', '.join(map(name, atom[1:]))})"


def related_text(thing, first, second, relations):
    paths = (f"{'^' * each[1]}ex:{each[0]}/loc" if each else "loc" for each in (first, second))
    return f"related({name(thing)}, {', '.join(paths)}, {'|'.join(RCC8.names(relations))})"


def as_rule(axiom):
    kind, *rest = axiom
    if kind == "functional":
        one, other = (atom_text(role_atom(rest[0], "?x", end)) for end in ("?y", "?z"))
        return f"{one} ^ {other} -> sameAs(?y, ?z)"
    if kind == "subrole":
        return " -> ".join(atom_text(role_atom(each, "?x", "?y")) for each in rest)

    def text(each, other):
        return atom_text((each, "?x") if each in CLASSES else role_atom(each[1], "?x", other))

    body = " ^ ".join(text(each, f"?b{place}") for place, each in enumerate(rest[0]))
    if kind == "related":
        return f"{body} -> {related_text('?x', *rest[1:])}"
    if kind == "exists":
        return f"{body} -> {text(('some', rest[1]), '?new')} ^ ex:{rest[2]}(?new)"
    return f"{body} -> {text(rest[1], '?new') if kind == 'sub' else 'false'}"


def as_owl(axiom):
    def property_(each):
        return f"[ owl:inverseOf {name(each[0])} ]" if each[1] else name(each[0])

    def class_(each, filler="owl:Thing"):
        if each in CLASSES:
            return name(each)
        return f"[ owl:onProperty {property_(each[1])} ; owl:someValuesFrom {filler} ]"

    kind, *rest = axiom
    if kind == "functional":
        return f"{name(rest[0][0])} a owl:{'Inverse' * rest[0][1]}FunctionalProperty ."
    if kind == "subrole":
        return f"{property_(rest[0])} rdfs:subPropertyOf {property_(rest[1])} ."
    if kind == "disjoint":
        return f"{class_(rest[0][0])} owl:disjointWith {class_(rest[0][1])} ."
    left = f"[ owl:intersectionOf ({' '.join(map(class_, rest[0]))}) ]"
    right = class_(rest[1]) if kind == "sub" else class_(("some", rest[1]), name(rest[2]))
    return f"{left} rdfs:subClassOf {right} ."


def written(random, axioms, facts):
    """Turtle and rule text, with each axiom in either."""
    turtle, rules = [PREFIXES], [PREFIXES]
    for axiom in axioms:
        if axiom[0] == "related" or random.random() < 0.5:
            rules.append(as_rule(axiom))
        else:
            turtle.append(as_owl(axiom))
    for predicate, subject, *value in facts:
        verb = f"{name(predicate)} {name(value[0])}" if value else f"a {name(predicate)}"
        turtle.append(f"{name(subject)} {verb} .")
    return "\n".join(turtle), "\n".join([*rules, "ex:Unused(?x) -> ex:Spare(?x)"])


def telling_query(random, chase, spatial=True):
    """A query cut out of the chase, which asks for exactly what it knows or for slightly more."""
    facts = sorted((fact for fact in chase.facts if not isinstance(fact[0], int)), key=str)
    known = sorted((item for item in chase.labels.items() if item[1] != ANY), key=str)
    invented = [item for item in known if isinstance(item[0][0], int) and item[0][0] != item[0][1]]
    unnamed = [fact for fact in facts if isinstance(fact[-1], int)]
    atoms = [] if spatial or not facts else [random.choice(unnamed or facts)]
    for ends, label in random.choices(
        invented or known, k=0 if atoms else random.choice((1, 1, 2))
    ):
        atoms.append((label & ~random.choice((0,) * 12 + RCC8.bases) or label, *ends))
    for _ in range(random.randint(1, 5)):
        terms = {term for atom in atoms for term in atom[1:]}
        near = [fact for fact in facts if terms.intersection(fact[1:]) and fact not in atoms]
        atoms += random.sample(near, min(1, len(near)))
    named = sorted({term for atom in atoms for term in atom[1:] if isinstance(term, str)})
    # Now and then a second variable for one thing, so that the rewriting has to unify the two.
    atoms = [
        (atom[0], *[f"?v{term}{'x' * (random.random() < 0.1)}" for term in atom[1:]])
        for atom in atoms
    ]
    used = [f"?v{term}" for term in named if any(f"?v{term}" in atom for atom in atoms)]
    head = random.sample(used, min(len(used), random.choice((0, 1, 1, 2))))
    return head, atoms, f"{' ^ '.join(map(atom_text, atoms))} -> answer({', '.join(head)})"
