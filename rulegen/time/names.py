"""The terms of OWL-Time that the timeline reads."""

from rulegen.logic.terms import TIME, Term, iri


def term(name: str) -> Term:
    return iri(TIME + name)


INSTANT, PROPER_INTERVAL = term("Instant"), term("ProperInterval")
ENDS = term("hasBeginning"), term("hasEnd")
DATES = tuple(
    term(f"inXSD{kind}") for kind in ("DateTimeStamp", "DateTime", "Date", "gYearMonth", "gYear")
)

XSD_DURATION = term("hasXSDDuration")
DESCRIBED_DURATIONS = tuple(
    map(term, ("hasDuration", "hasDurationDescription", "hasTemporalDuration"))
)
DURATIONS = (XSD_DURATION, *DESCRIBED_DURATIONS)
AMOUNT, UNIT = term("numericDuration"), term("unitType")
# Each part of a duration description, and its unit.
DURATION_PARTS = {
    term(f"{unit.lower()}s"): term(f"unit{unit}")
    for unit in ("Year", "Month", "Week", "Day", "Hour", "Minute", "Second")
}

BEFORE, AFTER, INSIDE = term("before"), term("after"), term("inside")
# From the note "Extensions to the OWL-Time Ontology - entity relations".
EXTENSION = DISJOINT, NOT_DISJOINT, EQUALS, HAS_INSIDE = tuple(
    map(term, ("disjoint", "notDisjoint", "equals", "hasInside"))
)

# Without one of these, Allen's calculus alone has all there is to say.
BEYOND_ALLEN = (*ENDS, *DATES, *DURATIONS, BEFORE, AFTER, INSIDE, *EXTENSION)

# What costs more to tell, and so is told only if it is named.
ON_REQUEST = (PROPER_INTERVAL, EQUALS, NOT_DISJOINT)

# The steps of proofs.
BRIDGE, DATE, DATE_ORDER, DURATION = "allen-point bridge", "date", "date order", "duration"
