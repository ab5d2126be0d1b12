"""Mistakes in a file: where each is, and how they are collected and shown."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple, NoReturn
from unicodedata import normalize

from controller.errors import InputError

MAX_SHOWN = 100
MAX_QUOTED = 60

KeyPath = tuple[str, ...]


class Place(NamedTuple):
    """A line of a file or, with no line, an option on the command line."""

    source: str
    line: int | None = None

    def __str__(self) -> str:
        return self.source if self.line is None else f"{self.source}:{self.line}"


class Problem(NamedTuple):
    place: Place
    path: KeyPath
    cause: str
    fix: str

    def __str__(self) -> str:
        key = ".".join(map(shortened, self.path))
        return f"{self.place}: {key}{': ' if key else ''}{self.cause}; {self.fix}"


class ProblemsError(InputError):
    """Everything that is wrong with one file, a line each."""

    def __init__(self, problems: list[Problem]) -> None:
        super().__init__(problems)
        self.problems = problems

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:MAX_SHOWN]]
        if len(self.problems) > MAX_SHOWN:
            lines.append(f"... and {len(self.problems) - MAX_SHOWN} more")
        return "\n".join(lines)


class Problems:
    """Collects mistakes, so that one run reports them all."""

    def __init__(self) -> None:
        self._found: list[Problem] = []

    def add(self, place: Place, path: KeyPath, cause: str, fix: str) -> None:
        self._found.append(Problem(place, path, cause, fix))

    def stop(self, place: Place, path: KeyPath, cause: str, fix: str) -> NoReturn:
        """For a mistake that leaves the rest of the file unreadable."""
        self.add(place, path, cause, fix)
        raise self._error()

    def raise_if_any(self) -> None:
        if self._found:
            raise self._error()

    def _error(self) -> ProblemsError:
        """Options first, then each file from top to bottom."""
        return ProblemsError(sorted(self._found, key=lambda each: each.place if each.place.line else ("", 0)))


def shortened(text: str) -> str:
    """The user's text, fit to print on one line."""
    if len(text) > MAX_QUOTED:
        text = text[:MAX_QUOTED] + "..."
    return text if text.isprintable() else repr(text)[1:-1]


def quoted(text: str) -> str:
    return f"'{shortened(text)}'"


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.65) -> str | None:
    """The choice that `word` most likely misspells."""
    by_folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(
        normalize("NFKC", word[:MAX_QUOTED]).casefold(), by_folded, n=1, cutoff=cutoff
    )
    return by_folded[matches[0]] if matches else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """The fix for a word that is not among the choices."""
    choices = list(choices)
    if near := nearest(word, choices):
        return f"did you mean {quoted(near)}?"
    return f"use one of: {', '.join(map(shortened, choices))}" if choices else "remove it"
