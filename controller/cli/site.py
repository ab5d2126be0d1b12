"""`forebay init`, `check` and `schema`. They import the loader late, as `--help` loads this module."""

import json
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from controller.cli.options import EXIT_FAILED, JsonOption, SetOption, SiteArgument, print_json
from controller.errors import InputError
from controller.site.presets import presets
from controller.site.reading.problems import quoted, suggest

if TYPE_CHECKING:
    from controller.site.review import Finding

SCHEMA_NAME = "forebay-site.schema.json"
MODELINE = f"# yaml-language-server: $schema=./{SCHEMA_NAME}\n"


def init(
    preset: Annotated[str, typer.Argument(metavar="PRESET", help=f"One of: {', '.join(presets())}.")],
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="Where to write; - for standard output.")
    ] = "site.yaml",
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a commented site file to start from, and beside it a schema for your editor."""
    if preset not in presets():
        raise InputError(f"there is no preset {quoted(preset)}; {suggest(preset, presets())}")
    text = presets()[preset].read_text(encoding="utf-8")
    if output == "-":
        _print(text)
        return
    path = Path(output)
    if path.name == SCHEMA_NAME or output.endswith("/"):
        raise InputError(f"{output}: this cannot be the site file; give a name such as site.yaml")
    if not _write(path, MODELINE + text, force):
        raise InputError(f"{path}: it already exists; name another with -o, or replace it with --force")
    schema_path = path.with_name(SCHEMA_NAME)
    verb = "and" if _write(schema_path, _schema_text(), force) else "and kept the existing"
    typer.echo(f"Wrote {path} {verb} {schema_path}. Edit the site, then run `forebay check` on it.", err=True)


def check(site: SiteArgument, overrides: SetOption = None, as_json: JsonOption = False) -> None:
    """Check a site file and its engineering. Exit 1: the plant cannot work; 2: the file does not load."""
    from controller.site.loading import load_site_file
    from controller.site.review import review

    loaded = load_site_file(site, overrides or ())
    findings = review(loaded.site, loaded.root)
    errors = sum(finding.severity == "error" for finding in findings)
    warnings = len(findings) - errors
    if as_json:
        summary = {"site": loaded.site.name, "ok": not errors, "errors": errors, "warnings": warnings}
        print_json(summary | {"findings": [_as_json(finding) for finding in findings]})
    else:
        verdict = f"{loaded.site.name}: {_counted(errors, 'error')}, {_counted(warnings, 'warning')}"
        _print("".join(f"{line}\n" for line in (*findings, verdict)))
    if errors:
        raise typer.Exit(EXIT_FAILED)


def schema() -> None:
    """Print the JSON Schema of the site file."""
    _print(_schema_text())


def _schema_text() -> str:
    from controller.site.json_schema import json_schema

    return json.dumps(json_schema(), indent=2) + "\n"


def _as_json(finding: "Finding") -> dict[str, Any]:
    source, line = finding.place or (None, None)
    return {
        "severity": finding.severity,
        "rule": finding.rule,
        "asset": finding.asset,
        "key": ".".join(finding.path),
        "source": source,
        "line": line,
        "cause": finding.cause,
        "fix": finding.fix,
    }


def _counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"


def _print(text: str) -> None:
    """As UTF-8 whatever the locale, since it may be redirected into a file."""
    try:
        typer.echo(text.encode(errors="backslashreplace"), nl=False)
    except BrokenPipeError:
        raise  # the reader has seen enough, and typer ends quietly
    except OSError as error:
        with suppress(OSError):
            sys.stdout.close()  # or Python tries the same write again as it exits
        raise _unwritable("standard output", error) from error


def _write(path: Path, text: str, replace: bool) -> bool:
    """False if the file exists and may not be replaced. A failed write leaves the old file whole."""
    try:
        if not (path.exists() or path.is_symlink()):
            _create(path, text)
        elif not path.is_file():
            raise InputError(f"{path}: this is not a regular file; give a name such as site.yaml")
        elif replace:
            target = path.resolve()
            draft = target.with_name(f".forebay-{os.getpid()}.tmp")
            _create(draft, text)
            try:
                shutil.copymode(target, draft)
                draft.replace(target)
            finally:
                draft.unlink(missing_ok=True)
        else:
            return False
    except OSError as error:
        raise _unwritable(str(path), error) from error
    return True


def _create(path: Path, text: str) -> None:
    file = path.open("x", encoding="utf-8")
    try:
        with file:
            file.write(text)
    except OSError:
        path.unlink()
        raise


def _unwritable(name: str, error: OSError) -> InputError:
    fix = "check that the folder exists, is yours to write in and has room"
    return InputError(f"{name}: cannot be written ({error.strerror}); {fix}")
