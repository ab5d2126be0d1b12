"""YAML text to parser events, with syntax errors in plain words."""

import re
import unicodedata
from collections.abc import Callable, Iterator

import yaml

from controller.site.reading.problems import Place, Problems, quoted

Locator = Callable[[int], Place]  # from a line counted from 0

NO_BREAK_SPACES = re.compile("[\u00a0\u2007\u202f]")
TAB_INDENT = re.compile(r" *\t\s*[^\s#]")
NO_SPACE_AFTER_COLON = re.compile(r"\s*([\w-]+):([^\s:].*)")
EQUALS_FOR_COLON = re.compile(r"\s*([\w-]+)\s*=\s*(.*)")
ALIGN = "line it up with the keys beside it"

# A fragment of PyYAML's message, the cause and the fix. The first match wins.
EXPLANATIONS = (
    ("expected ',' or '}'", "a { is not closed, or a comma is missing", "write {key: value, key: value}"),
    ("expected ',' or ']'", "a [ is not closed, or a comma is missing", "write [value, value]"),
    ("flow node", "a { or [ is not closed, or a value is missing", "close it, or remove the extra comma"),
    ("quoted scalar found unexpected", "a quote is not closed", "add the closing quote"),
    ("escape", "a backslash in double quotes starts an escape", "use single quotes"),
    ("could not find expected ':'", "this line is not a key and a value", "write key: value"),
    ("mapping values are not", "a key cannot stand here", f"{ALIGN}, or quote text that holds a colon"),
    ("block mapping", "the indentation is uneven, or text follows a closed value", ALIGN),
    ("character '`'", "a ` is Markdown, not YAML", "remove the ``` lines, or put the value in quotes"),
    ("cannot start any token", "a value cannot start with this character", "put the value in quotes"),
)


def events(text: str, locate: Locator, problems: Problems) -> Iterator[yaml.Event]:
    text = _with_plain_spaces(unicodedata.normalize("NFC", text), locate, problems)
    try:
        loader = yaml.SafeLoader(text)
    except yaml.reader.ReaderError as error:
        cause = f"the character {quoted(text[error.position])} cannot stand in YAML"
        problems.stop(locate(text.count("\n", 0, error.position)), (), cause, "delete it")
    try:
        while loader.check_event():
            yield loader.get_event()  # type: ignore[no-untyped-call]
    except yaml.MarkedYAMLError as error:
        line, cause, fix = _explain(error, text.split("\n"))
        problems.stop(locate(line), (), cause, fix)
    except (ValueError, OverflowError):  # what PyYAML raises for an escape such as "\UFFFFFFFF"
        problems.stop(locate(loader.line), (), "this escape or directive is out of range", "remove it")


def _with_plain_spaces(text: str, locate: Locator, problems: Problems) -> str:
    """Only a tab that indents is ambiguous, and not even that in a file that is all one { }."""
    text = NO_BREAK_SPACES.sub(" ", text)
    if not text.lstrip().startswith("{"):
        tabbed = [number for number, line in enumerate(text.split("\n")) if TAB_INDENT.match(line)]
        for number in tabbed:
            problems.add(locate(number), (), "this line is indented with a tab", "indent with spaces")
        if tabbed:
            problems.raise_if_any()
    return text.replace("\t", " ")


def _explain(error: yaml.MarkedYAMLError, lines: list[str]) -> tuple[int, str, str]:
    message = f"{error.context or ''} {error.problem}".strip()
    # An unclosed bracket or quote is noticed lines later; the place to look is where it opened.
    opened = error.context_mark if "block" not in (error.context or "") else None
    mark = opened or error.problem_mark
    number = min(mark.line if mark else 0, len(lines) - 1)
    if "mapping values" in message or "expected ':'" in message:
        # A line that is no key runs on into the next, which then takes the blame.
        for suspect in (number, _previous_content(lines, number)):
            if slip := NO_SPACE_AFTER_COLON.match(lines[suspect]) or EQUALS_FOR_COLON.match(lines[suspect]):
                meant = f"{slip[1]}: {slip[2].split(' #')[0].strip()}"
                return suspect, "a key needs a colon and a space after it", f"write {quoted(meant)}"
    for fragment, cause, fix in EXPLANATIONS:
        if fragment in message:
            return number, cause, fix
    return number, f"this is not valid YAML ({message})", "write key: value, and quote text with symbols"


def _previous_content(lines: list[str], number: int) -> int:
    earlier = (index for index in reversed(range(number)) if lines[index].strip()[:1] not in ("", "#"))
    return next(earlier, number)
