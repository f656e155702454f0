"""Reading the dates and durations of temporal entities."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from rulegen.datatypes.dates import DAY, Duration
from rulegen.datatypes.values import duration_of
from rulegen.logic.proof import Step
from rulegen.logic.terms import Term, is_literal, literal_parts
from rulegen.storage.columns import column
from rulegen.time import names
from rulegen.time.entities import Entities, Rows
from rulegen.time.givens import Dates, Proofs
from rulegen.time.windows import Window, window_of

_MONTHS = {"Month": 1, "Year": 12, "Decade": 120, "Century": 1200, "Millenium": 12000}  # sic
_SECONDS = {"Second": 1, "Minute": 60, "Hour": 3600, "Day": DAY, "Week": 7 * DAY}
_UNITS = {
    names.term(f"unit{name}"): (_MONTHS.get(name, 0), _SECONDS.get(name, 0))
    for name in _MONTHS | _SECONDS
}
_NUMBER = r"[+-]?(\d{1,40}(\.\d{0,40})?|\.\d{1,40})([eE][+-]?\d\d?)?"

Statement = tuple[Rows, int]


class Length(NamedTuple):
    entity: int
    duration: Duration
    statements: Sequence[Statement]


def read_dates(entities: Entities, known: dict[int, Window | None]) -> Iterator[Dates]:
    """`known` keeps each literal's window, by id, for the next time."""
    terms = entities.workspace.dictionary.terms
    for rows in entities.dated:
        values = rows.objects.tolist()
        known.update({each: window_of(terms[each]) for each in set(values).difference(known)})
        windows = [known[each] for each in values]
        unusable = [terms[each] for each, found in zip(values, windows, strict=True) if not found]
        if unusable:
            wanted = "an xsd:dateTime, dateTimeStamp, date, gYearMonth or gYear"
            _warn(entities, rows.predicate, unusable, wanted)
            usable = column(row for row, found in enumerate(windows) if found)
            rows = Rows(rows.predicate, rows.subjects[usable], rows.objects[usable])
        why = partial(_date_reasons, entities, rows)
        yield Dates(entities.position[rows.subjects], [*filter(None, windows)], names.DATE, why)


def _date_reasons(entities: Entities, rows: Rows, row: int, _: Proofs) -> list[Step]:
    return [entities.statement(rows, row)]


def read_lengths(entities: Entities) -> list[Length]:
    terms, lengths = entities.workspace.dictionary.terms, []
    stated = [rows for rows in entities.lasting if len(rows.subjects)]
    parts: dict[int, list[Statement]] = defaultdict(list)
    for predicate in (names.AMOUNT, names.UNIT, *names.DURATION_PARTS) if stated else ():
        rows = entities.rows(predicate)
        for row, subject in enumerate(rows.subjects.tolist()):
            parts[subject].append((rows, row))
    seen = set()  # A sub-property's statements come again under hasTemporalDuration.
    for rows in stated:
        is_xsd, unusable = rows.predicate == names.XSD_DURATION, []
        values = rows.objects.tolist()
        durations = {
            each: duration_of(terms[each]) if is_xsd else _described(parts[each], terms)
            for each in set(values)
        }
        owners = entities.position[rows.subjects].tolist()
        for row, (entity, value) in enumerate(zip(owners, values, strict=True)):
            if (entity, value) in seen:
                continue
            seen.add((entity, value))
            if duration := durations[value]:
                lengths.append(Length(entity, duration, [(rows, row), *parts.get(value, ())]))
            else:
                unusable.append(terms[value])
        if unusable:
            described = "a duration in OWL-Time's units, with a whole number of months"
            _warn(entities, rows.predicate, unusable, "an xsd:duration" if is_xsd else described)
    return lengths


def _described(statements: Sequence[Statement], terms: Sequence[Term]) -> Duration | None:
    """A number with a unit, or so many years, months, days and so on."""
    values = {rows.predicate: terms[rows.objects[row]] for rows, row in statements}
    if len(values) < len(statements):
        return None
    amounts = [
        (values[part], unit) for part, unit in names.DURATION_PARTS.items() if part in values
    ]
    if names.AMOUNT in values:
        amounts = [(values[names.AMOUNT], values.get(names.UNIT, ""))]
    months = seconds = Fraction(0)
    for amount, unit in amounts:
        text = literal_parts(amount)[0].strip() if is_literal(amount) else ""
        if unit not in _UNITS or not re.fullmatch(_NUMBER, text, re.ASCII):
            return None
        months += Fraction(text) * _UNITS[unit][0]
        seconds += Fraction(text) * _UNITS[unit][1]
    if not amounts or months.denominator != 1 or months * seconds < 0:
        return None
    return Duration(int(months), int(seconds) if seconds.denominator == 1 else seconds)


def _warn(entities: Entities, predicate: Term, values: Sequence[Term], wanted: str) -> None:
    more = f" (nor do {len(values) - 1:,} more)" if len(values) > 1 else ""
    entities.workspace.warn(
        f"{predicate} {min(values)[:200]} is not {wanted}, so it gives no order{more}"
    )
