"""Feature models in the Universal Variability Language (Benavides and others, 2025).

Each feature is a variable, and each product a model. Only the Boolean level is read.
"""

from __future__ import annotations

import os
import re
from contextlib import suppress
from typing import Any

from loenda.errors import InputError
from loenda.formats import uvl_syntax as syntax
from loenda.formats.feature_tree import FeatureTree
from loenda.formats.source import Source, opened
from loenda.formats.uvl_syntax import Line, Name
from loenda.formula import limits
from loenda.formula.builder import Builder
from loenda.formula.cnf import Cnf
from loenda.formula.tree import LEAVES, Node, fold
from loenda.runtime.wording import shown

_SECTIONS = ("include", "imports", "features", "constraints")
_LEVEL = r"(Boolean|Arithmetic|Type)(\.(\*|[a-z-]+))?"


def formula(source: Source) -> Cnf:
    """The feature model, with the models that it imports."""
    builder = Builder(source.options)
    model = _Model(source, builder, "", [])
    model.tree.root(model.root_line, model.root)
    return builder.cnf()


class _Model:
    """Adds one file to `builder`. Its features' names start with `prefix`.

    `files` are those that import it, directly or through others.
    """

    def __init__(self, source: Source, builder: Builder, prefix: str, files: list[str]) -> None:
        self.source, self.builder, self.prefix, self.files = source, builder, prefix, files
        self.error = source.notes.error
        self.tree = FeatureTree(builder, source.notes)
        self.constraints: list[tuple[Line, Node]] = []
        sections = self._sections()
        for line in sections["include"]:
            if not re.fullmatch(_LEVEL, line.text):
                raise self.error(line.number, f"{shown(line.text)} is no language level")
        self.imports: dict[Name, tuple[Line, Name]] = {}
        for line in sections["imports"]:
            path, alias = syntax.imported(line, source)
            if self.imports.setdefault(alias, (line, path))[0] is not line:
                raise self.error(line.number, f"two imports are called {shown('.'.join(alias))}")
        self.root, self.root_line = self._tree(sections["features"]), sections["features"][0].number
        for line, tree in self.constraints:
            self._require(line, tree)
        for line in sections["constraints"]:
            if usual := syntax.usual_constraint(line.text, source, self._variable):
                self.tree.constraint(line.number, line.text, usual)
            else:
                self._require(line, syntax.constraint(line, source))

    def _sections(self) -> dict[str, list[Line]]:
        sections: dict[str, list[Line]] = {}
        current = margin = None
        for line in syntax.lines(self.source):
            margin = len(line.indent) if margin is None else margin
            if line.text in _SECTIONS and len(line.indent) <= margin:
                if line.text in sections:
                    raise self.error(line.number, f"there is a second section {line.text!r}")
                current = sections[line.text] = []
            elif len(line.indent) <= margin and re.match(r'namespace\s+[\w"]', line.text):
                current = None
            elif current is not None:
                current.append(line)
            else:
                raise self.error(line.number, f"expected 'features', but found {shown(line.text)}")
        if not sections.get("features"):
            raise self.error(0, "the model has no features")
        return {name: sections.get(name, []) for name in _SECTIONS}

    def _tree(self, lines: list[Line]) -> int:
        """Add the features and their groups, and return the root."""
        parents = self._parents(lines)
        variables: dict[int, int] = {}
        members: dict[int, dict[int, int]] = {}
        for index, line in enumerate(self.source.options.deadline.watch(lines)):
            if syntax.group(line):
                members[index] = {}
            else:
                variables[index] = self._feature(line)
                if index:
                    members[parents[index]][variables[index]] = line.number
        for index, children in members.items():
            self._group(lines[index], variables[parents[index]], children)
        return variables[0]

    def _parents(self, lines: list[Line]) -> list[int]:
        """The index of each line's parent. Tabs may mix with spaces, if that has one reading."""
        marks = {mark for line in lines for mark in line.indent}
        readings = []
        for tab in (8, 4, 3, 2) if len(marks) > 1 else ():
            with suppress(InputError):
                readings.append(self._nested(lines, tab))
        for other in readings:
            for line, a, b in zip(lines, readings[0], other, strict=True):
                if a != b:
                    cause = "this line's parent depends on the width of a tab; indent in one way"
                    raise self.error(line.number, cause)
        return readings[0] if readings else self._nested(lines, 4)

    def _nested(self, lines: list[Line], tab: int) -> list[int]:
        parents = []
        stack: list[tuple[int, int]] = []  # the width and the index of each open line
        for index, line in enumerate(self.source.options.deadline.watch(lines)):
            width = sibling = len(line.indent.expandtabs(tab))
            while stack and stack[-1][0] >= width:
                sibling = stack.pop()[0]
            cause = None
            if sibling != width:
                cause = "the indentation matches no line above"
            elif len(stack) % 2 and not syntax.group(line):
                cause = "expected mandatory, optional, alternative, or, or a cardinality as [1..2]"
            elif len(stack) % 2 == 0 and syntax.group(line):
                cause = "a group must be indented under a feature"
            elif index and not stack:
                cause = "a model has one root feature, and this is a second"
            if cause:
                raise self.error(line.number, f"{cause}: {shown(line.text)}")
            parents.append(stack[-1][1] if stack else -1)
            stack.append((width, index))
        return parents

    def _feature(self, line: Line) -> int:
        name, constraints = syntax.feature(line, self.source)
        self.constraints += [(line, tree) for tree in constraints]
        full = self.prefix + ".".join(name)
        if full in self.builder.numbers:
            raise self.error(line.number, f"there is a second feature {shown('.'.join(name))}")
        if len(name) == 1:
            return self.builder.new_variable(full)
        if name[:-1] not in self.imports:
            raise self.error(line.number, f"no model is imported as {shown('.'.join(name[:-1]))}")
        root = self._import(name[:-1])
        if self.builder.numbers.get(full) != root:
            actual = self.builder.names[root].removeprefix(self.prefix)
            raise self.error(line.number, f"the root of the imported model is {shown(actual)}")
        return root

    def _import(self, alias: Name) -> int:
        line, parts = self.imports[alias]
        here = self.source.notes.name
        path = os.path.join(os.path.dirname(here), *parts) + ".uvl"
        cause = None
        if not os.path.isfile(here):
            cause = "a model with imports must be read from a file, beside which they are found"
        elif any(re.search(r"[/\\]|^\.*$", part) for part in parts):
            cause = "an import names its folders with dots, as in parts.Engine"
        elif not os.path.isfile(path):
            cause = f"the imported file {shown(path)} does not exist"
        elif any(os.path.samefile(path, other) for other in [here, *self.files]):
            cause = f"{shown(path)} imports itself"
        elif len(self.files) >= limits.MAX_IMPORT_DEPTH:
            cause = f"imports are nested deeper than the limit of {limits.MAX_IMPORT_DEPTH}"
        if cause:
            raise self.error(line.number, cause)
        prefix = f"{self.prefix}{'.'.join(alias)}."
        with opened(path, self.source.options) as source:
            root = _Model(source, self.builder, prefix, [*self.files, here]).root
        self.source.notes.warnings.update(source.notes.warnings)
        return root

    def _group(self, line: Line, parent: int, children: dict[int, int]) -> None:
        """`children` have their lines' numbers as values."""
        kind = syntax.group(line)
        assert kind
        if not children:
            raise self.error(line.number, f"the group {shown(line.text)} has no features")
        for child, number in children.items():
            self.tree.child(number, child, parent, mandatory=kind[0] == "mandatory")
        if kind[0] in ("mandatory", "optional"):
            return
        low, high = 1, 1 if kind[0] == "alternative" else None
        if kind[1]:
            low, high = int(kind[1]), None if kind[2] == "*" else int(kind[2] or kind[1])
        self.tree.group(line.number, kind[0], parent, list(children), low, high)

    def _variable(self, name: Name) -> int | None:
        return self.builder.numbers.get(self.prefix + ".".join(name))

    def _require(self, line: Line, tree: Node) -> None:
        def resolved(op: str, args: tuple[Any, ...]) -> Node:
            if op not in LEAVES:
                return Node(op, args)
            if not (number := self._variable(args[0])):
                raise self.error(line.number, f"there is no feature {shown('.'.join(args[0]))}")
            return Node("literal", (number,))

        self.tree.constraint(line.number, line.text, fold(tree, resolved))
