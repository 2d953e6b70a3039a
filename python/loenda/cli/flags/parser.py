"""argparse, fitted to negative literals."""

from __future__ import annotations

import argparse

_OPERATORS = """\
operators of formula text, from the tightest to the loosest:
  not      -  ~  !  ¬
  and      &  ^  ∧
  xor      ⊕
  or       |  v  ∨
  implies  =>  ->  →
  iff      <=>  <->  ↔
  ,        separates formulas that must all hold
  The words work too, as do exactly(K, a, b, ...), atmost(K, ...) and atleast(K, ...)."""


class _Formatter(argparse.RawDescriptionHelpFormatter):
    """Lays help out alike on every terminal, and breaks no word or flag at a hyphen."""

    def __init__(self, prog: str) -> None:
        super().__init__(prog, max_help_position=28, width=100)

    def _set_color(self, *choice: object, **more: object) -> None:
        """Python 3.14 calls this for every parser, and loads slow modules. Only help needs them."""
        self._colours = choice, more

    def __getattr__(self, name: str) -> object:
        """One of the attributes that `_set_color` has put off."""
        if colours := vars(self).pop("_colours", None):
            getattr(super(), "_set_color")(*colours[0], **colours[1])  # noqa: B009 - new in 3.14
        return object.__getattribute__(self, name)

    def _split_lines(self, text: str, width: int) -> list[str]:
        from textwrap import wrap

        return wrap(text, width, break_long_words=False, break_on_hyphens=False)


class Parser(argparse.ArgumentParser):
    """A subcommand's parser. Flags are not abbreviated, so that new ones break no script."""

    def __init__(self, prog: str, purpose: str) -> None:
        description = f"{purpose[0].upper()}{purpose[1:]}."
        super().__init__(
            prog, description=description, formatter_class=_Formatter, allow_abbrev=False
        )

    def format_help(self) -> str:
        """The usual help, and what the values of -e, --heuristic and --without may be."""
        flags, parts = self._option_string_actions, []
        if "-e" in flags:
            parts.append(_OPERATORS)
        if "--heuristic" in flags or "--engines" in flags:
            parts += _choices()
        self.epilog = "\n\n".join(parts)
        return super().format_help()

    def parse(self, words: list[str]) -> argparse.Namespace:
        """Parse, taking the -a of `--assume -a` or `-e -a` for a value, not an unknown flag."""
        flags = self._option_string_actions
        joined: list[str] = []
        for word in words:
            previous = flags.get(joined[-1]) if joined and "--" not in joined else None
            negated = word.startswith("-") and not word.startswith("--")
            if previous and previous.nargs is None and negated:
                joined[-1] += f"={word}"
            else:
                joined.append(word)
        args, rest = self.parse_known_args(joined)
        return self.parse_intermixed_args(joined) if rest else args  # as in FILE --flag PROOF


def _choices() -> list[str]:
    from loenda.engines import table

    engines = list(map(table.get, table.ENGINES))
    lists = {
        "heuristics, the default first": {x.name: x.heuristics for x in engines},
        "techniques that can be turned off": {x.name: x.techniques for x in engines},
    }
    return [
        f"{title}:" + "".join(f"\n  {name:<12}{', '.join(x)}" for name, x in rows.items() if x)
        for title, rows in lists.items()
    ]
