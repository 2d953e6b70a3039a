"""The lines of a file in the Universal Variability Language, and what each says."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

from lark import Lark

from loenda.formats.grammars import QUOTES, parsed, without_comments
from loenda.formats.source import Source
from loenda.formula.limits import MAX_NESTING
from loenda.formula.tree import Node
from loenda.runtime.wording import shown

# As in the language's own grammar, all operators group to the left.
GRAMMAR = r"""
feature: "Boolean"? name attributes?
attributes: "{" (attribute ("," attribute)* ","?)? "}"
attribute: "constraint" iff | "constraints" "[" (iff ("," iff)*)? "]" | key value?
key: NAME | QUOTED -> nothing
value: (NAME | QUOTED | TEXT | NUMBER | attributes | "[" (value ("," value)*)? "]") -> nothing

names: name ("as" name)?

?iff: implies | iff _IFF implies
?implies: or | implies _IMPLIES or
?or: and | or "|" and -> or_
?and: not | and "&" not -> and_
?not: name -> var | "(" iff ")" | "!" not -> not_
name: (NAME | QUOTED) ("." (NAME | QUOTED))*

_IMPLIES: "=>"
_IFF: "<=>"
NAME: /[^\W\d][\w#§%?\\';\u0300-\u036f]*/
QUOTED: /"[^"\n]*"/
TEXT: /'[^'\n]*'/
NUMBER: /[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?/

%ignore /\s+/
"""
_WORDS = {"NAME": "a name", "QUOTED": "a name", "TEXT": "a value", "NUMBER": "a value"}
_WORDS |= dict.fromkeys(("AMPERSAND", "VBAR", "_IMPLIES", "_IFF"), "an operator")
_WORDS |= {"$END": "the end of the line", "BOOLEAN": "a name"}
_STRING = r""""[^"\n]*+"|(?<![\w'])'[^'\n]*+'"""
_COMMENT, _INNER_END = "\x1f", "\x1e"  # white space that stands for a comment and its line ends
_GROUP = re.compile(
    r"mandatory|optional|alternative|or|\[\s*(\d{1,18})\s*(?:\.\.\s*(\d{1,18}|\*)\s*)?\]"
)
# What gives the higher levels away, once strings are blanked.
_TYPED = re.compile(r"(Integer|Real|String)\s+[\w\"]")
_CLONED = re.compile(r"[^{]*?\scardinality\s*\[")
_ARITHMETIC = re.compile(r"\b(?:sum|avg|len|floor|ceil)(?=\s*\()|==|!=|<=(?!>)|<(?!=)|(?<!=)>=?")
_PART = r"""[A-Za-z_]\w*+|"[^"\n]*+\""""
_TOKEN = re.compile(rf"(?:{_PART})(?:\.(?:{_PART}))*+|<?=>|\S")
# How tightly each operator binds. An open bracket holds them all back.
_BINARY = {"<=>": (1, "iff"), "=>": (2, "implies"), "|": (3, "or"), "&": (4, "and")}
_PREFIX = {"(": (0, ""), "!": (5, "not")}

Name = tuple[str, ...]  # the parts between the dots


class Line(NamedTuple):
    """A line that is not blank. It goes on over line ends as long as a bracket is open."""

    number: int
    indent: str
    text: str


def lines(source: Source) -> Iterator[Line]:
    """The file's lines, without comments."""
    parts: list[str] = []
    depth = 0
    number = first = 1
    text = without_comments(source.text(cost=60), _STRING, source, _COMMENT, _INNER_END)
    for part in source.options.deadline.watch(text.split("\n")):
        parts.append(part)
        number += part.count(_INNER_END)
        for mark in source.options.deadline.watch(re.findall(rf"{_STRING}|[][(){{}}]", part)):
            depth += (mark in "([{") - (mark in ")]}")
            if depth > MAX_NESTING:
                cause = f"brackets are nested deeper than the limit of {MAX_NESTING:,}"
                raise source.notes.error(number, cause)
        number += 1
        if depth <= 0:
            whole = "\n".join(parts).rstrip()
            if stripped := whole.lstrip():
                margin = whole[: -len(stripped)]
                stripped = stripped.replace(_COMMENT, " ").replace(_INNER_END, "\n")
                yield Line(first + margin.count(_INNER_END), _indent(margin), stripped)
            parts, depth, first = [], 0, number
    if parts:
        raise source.notes.error(first, "a bracket on this line is never closed")


def _indent(margin: str) -> str:
    """The blanks before a comment that starts a line, unless more than a space follows it too."""
    if _COMMENT not in margin:
        return margin
    before, *rest = re.split(f"[{_COMMENT}{_INNER_END}]", margin)
    if rest[-1] in ("", " "):
        return before
    return margin.rpartition(_INNER_END)[2].replace(_COMMENT, "")


def group(line: Line) -> re.Match[str] | None:
    """The keyword of a group, or its cardinality with the two bounds, if the line is one."""
    return _GROUP.fullmatch(line.text)


def feature(line: Line, source: Source) -> tuple[Name, list[Node]]:
    """A feature's name, and the constraints among its attributes."""
    if line.text.isidentifier():
        return (line.text,), []
    bare = re.sub(_STRING, '""', line.text)
    if typed := _TYPED.match(bare):
        raise _beyond(line, source, f"a feature of type {typed[1]}", "Type")
    if _CLONED.match(bare):
        raise _beyond(line, source, "a feature cardinality", "Arithmetic")
    result: tuple[Name, list[Node]] = _parse("feature", line, source)
    return result


def constraint(line: Line, source: Source) -> Node:
    """A constraint's tree, whose leaves are ("var", (name,))."""
    tree: Node = _parse("iff", line, source)
    return tree


def usual_constraint(
    text: str, source: Source, variable: Callable[[Name], int | None]
) -> Node | None:
    """As `constraint`, with ("literal", (variable(name),)) as leaves, and several times as fast.

    Exported models have constraints of a megabyte. It is None for a mistake or a rare spelling,
    which the grammar then deals with.
    """
    leaves: dict[str, Node] = {}
    operands: list[Node] = []
    waiting = [_PREFIX["("]]
    wants_operand = True
    for token in source.options.deadline.watch([*_TOKEN.findall(text), ")"]):
        if not waiting:
            return None
        if wants_operand and token in _PREFIX:
            waiting.append(_PREFIX[token])
        elif wants_operand:
            if token not in leaves:
                name = tuple(part.strip('"') for part in re.findall(_PART, token))
                if not name or not (number := variable(name)):
                    return None
                leaves[token] = Node("literal", (number,))
            operands.append(leaves[token])
            wants_operand = False
        elif (wants_operand := token in _BINARY) or token == ")":
            binding = _BINARY[token][0] if wants_operand else 1
            while waiting[-1][0] >= binding:
                op, last = waiting.pop()[1], operands.pop()
                operands.append(Node(op, (last,) if op == "not" else (operands.pop(), last)))
            if wants_operand:
                waiting.append(_BINARY[token])
            else:
                waiting.pop()
        else:
            return None
    return None if waiting else operands[0]


def imported(line: Line, source: Source) -> tuple[Name, Name]:
    """The path of an imported model, and the name by which it is known."""
    names: list[Name] = _parse("names", line, source)
    return names[0], names[-1]


def _parse(start: str, line: Line, source: Source) -> Any:
    bare = re.sub(_STRING, '""', line.text)
    if (start == "iff" or "{" in bare) and (sign := _ARITHMETIC.search(bare)):
        level = "Type" if sign[0] == "len" or re.search(r"[=(]\s*'", line.text) else "Arithmetic"
        raise _beyond(line, source, f"a constraint with {shown(sign[0])}", level)
    return parsed(_parser(), start, line.text, line.number, _WORDS, source, _advice)


def _advice(text: str, position: int) -> str:
    """Quotes help where a name goes on with another word or character, or starts with a digit."""
    before, after = text[max(0, position - 100) : position], text[position : position + 100]
    if re.search(r"\w *\Z", before):
        helps = re.match(r'[^\s){}\]=|"]', after)
    else:
        helps = re.match(r"\d", after)
    return QUOTES if helps else ""


def _beyond(line: Line, source: Source, what: str, level: str) -> Exception:
    return source.notes.error(
        line.number,
        f"{what} belongs to UVL's {level} level, and loenda counts only the Boolean level",
    )


def _operator(op: str) -> Callable[[list[Any]], Node]:
    return lambda operands: Node(op, tuple(operands))


class _Builder:
    """Makes each value as the parser completes its rule, so nothing recurses."""

    iff, implies = (staticmethod(_operator(op)) for op in ("iff", "implies"))
    or_, and_, not_, var = (staticmethod(_operator(op)) for op in ("or", "and", "not", "var"))

    def names(self, parts: list[Name]) -> list[Name]:
        return parts

    def name(self, parts: list[str]) -> Name:
        return tuple(part.strip('"') for part in parts)

    def feature(self, parts: list[Any]) -> tuple[Name, list[Node]]:
        return parts[0], parts[1] if parts[1:] else []

    def attributes(self, parts: list[list[Node]]) -> list[Node]:
        return [tree for trees in parts for tree in trees]

    def attribute(self, parts: list[object]) -> list[Node]:
        return [part for part in parts if isinstance(part, Node)]

    def nothing(self, _: object) -> None:
        """Other attributes have no bearing on the products."""


@cache
def _parser() -> Lark:
    builder: Any = _Builder()
    return Lark(GRAMMAR, parser="lalr", start=["feature", "names", "iff"], transformer=builder)
