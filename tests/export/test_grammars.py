"""The targets that cannot be installed, against the parts of their grammars that we use.

Soufflé's follows its scanner (src/parser/scanner.ll); the others follow published rule files.
"""

import re

import pytest
from lark import Lark

import rulegen

TERMS = r"""
IRI: /<[^\x00-\x20<>"{}|^`\\]*>/
NAME: /[A-Za-z]\w*:[A-Za-z]\w*/
STRING: /"([^"\\\n]|\\.)*"/
"""
GRAMMARS = {
    "souffle": r"""
        start: (declaration | ".output" IDENT | clause)*
        declaration: ".decl" IDENT "(" IDENT ":" "symbol" ("," IDENT ":" "symbol")* ")"
        clause: atom (":-" literal ("," literal)*)? "."
        literal: "!"? atom | sum ("=" | "!=" | "<" | ">" | "<=" | ">=") sum
        atom: IDENT "(" sum ("," sum)* ")"
        sum: value (("+" | "-" | "*") value)*
        value: IDENT | "_" | STRING | /\d+/ | ("to_number" | "to_string") "(" sum ")"
        IDENT: /(?!(count|sum|min|max|range|match|contains|cat|nil|as|true|false)\b)[A-Za-z]\w*/
        STRING: /"([^"\\\n]|\\["'\\abfnrtv])*"/
        %ignore /\s+|\/\/[^\n]*/
    """,
    "rdfox": TERMS
    + r"""
        start: ("PREFIX" /[A-Za-z]\w*:/ IRI)* (atom ("," atom)* (":-" literal ("," literal)*)? ".")*
        literal: atom | "NOT" ("EXISTS" VARIABLE ("," VARIABLE)* "IN")? atom
            | "FILTER(" sum ("=" | "!=" | "<" | ">" | "<=" | ">=") sum ")"
            | "BIND(" sum "AS" VARIABLE ")"
        sum: term (("+" | "-" | "*") term)*
        atom: "[" term "," term "," term "]"
        term: VARIABLE | IRI | NAME | STRING ("^^" (IRI | NAME) | /@[a-z-]+/)?
        VARIABLE: /\?\w+/
        %ignore /\s+|#[^\n]*/
    """,
    "graphdb": TERMS
    + r"""
        start: _NL? "Prefices" _NL "{" _NL prefix* "}" _NL axioms rules
        prefix: VARIABLE ":" /[a-z]+:\S*/ _NL
        axioms: "Axioms" _NL "{" _NL (triple _NL)* "}" _NL
        rules: "Rules" _NL "{" _NL (rule | check)* "}" _NL
        rule: _ID VARIABLE _NL premise+ _DASHES _NL (triple _NL)+
        check: _CONSISTENCY VARIABLE _NL premise+ _DASHES _NL
        premise: triple ("[Constraint" VARIABLE "!=" term "]")* _NL
        triple: term term term
        term: VARIABLE | IRI | STRING ("^^" NAME | /@[a-z-]+/)?
        VARIABLE: /[A-Za-z][A-Za-z0-9]*/
        _ID.2: "Id:"
        _CONSISTENCY.2: "Consistency:"
        _DASHES: /-{3,}/
        _NL: /((\/\/[^\n]*)?\n *)+/
        %ignore " "
    """,
}
RULES = r"""
@prefix : <http://example.org/> .
:count(?x, ?y_1) ^ :count(?x, ?z) ^ distinct(?y_1, ?z) -> :range(?x, "a \"b\"\n\\ // c") ^ :min(?x)
:min(?x) ^ :size(?x, 3) ->
-> :size(:a, 3) .
"""
COMPUTING = """
:size(?x, ?s) ^ swrlb:add(?t, ?s, 1) ^ swrlb:lessThan(?t, 9)
    ^ not :count(?x, ?any) -> :small(?x, ?t)
"""


def generated(folder, target):
    source = folder / "rules.swrl"
    source.write_text(RULES if target == "graphdb" else RULES + COMPUTING)
    return rulegen.generate(source, calculi=["rcc8", "allen"], target=target, with_facts=True)


@pytest.mark.parametrize("target", GRAMMARS)
def test_the_file_is_in_the_grammar(tmp_path, target):
    Lark(GRAMMARS[target], parser="lalr").parse(generated(tmp_path, target))


def test_souffle_declares_each_relation_once(tmp_path):
    text = re.sub(r'"([^"\\]|\\.)*"|//.*', "", generated(tmp_path, "souffle"))
    declared = re.findall(r"\.decl (\w+)", text)
    assert sorted(declared) == sorted(
        set(re.findall(r"(\w+)\(", text)) - {"to_number", "to_string"}
    )
