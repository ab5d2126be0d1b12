"""The hand methods, for people."""

from collections.abc import Sequence
from textwrap import fill

from rich.console import Console

from hil.studies.methods.working import Method, n

WIDTH = 80


def print_methods(methods: Sequence[Method]) -> None:
    """Each step is a line with its result, and the working below it."""
    console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    for method in methods:
        console.print(f"\n{_wrapped(method.title, '', '')}", style="bold")
        for step in method.steps:
            console.print(_wrapped(f"{step.what}: {n(step.value)} {step.unit}", "  ", "    "))
            console.print(_wrapped(step.working, "      ", "        "), style="dim")
        for note in method.notes:
            console.print(_wrapped(note, "  Note: ", "    "))


def _wrapped(text: str, first: str, rest: str) -> str:
    return fill(text, WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False)
