"""The part of `forebay hil` that generates its scenarios."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from controller.errors import InputError
from controller.site.loading import load_site
from controller.site.presets import presets
from controller.site.schema import Site
from hil.campaigns.mixes import mixes, run_mix
from hil.campaigns.outcome import Outcome
from hil.campaigns.single_faults import run_trial, trials
from hil.cli.progress import progress


def _sites(references: Sequence[str]) -> dict[str, Site]:
    """A file is named by its whole path, so that a scenario finds it wherever that is written."""
    return {
        str(Path(each).resolve()) if Path(each).is_file() else each: load_site(each)
        for each in references or presets()
    }


def _run_all(run: Callable[[Any], Outcome], jobs: Sequence[object]) -> list[Outcome]:
    with ProcessPoolExecutor(min(len(jobs), os.cpu_count() or 1)) as pool:
        return list(progress(pool.map(run, jobs), len(jobs)))


def run_random(references: Sequence[str], count: int, seed: int) -> list[Outcome]:
    return _run_all(run_mix, mixes(_sites(references), count, seed))


def run_single_faults(references: Sequence[str], only: str) -> list[Outcome]:
    jobs = [trial for each in _sites(references).items() for trial in trials(*each) if only in trial.name]
    if not jobs:
        raise InputError(f"--only: no trial has '{only}' in its name; one is battery.soc-frozen-deficit.")
    return _run_all(run_trial, jobs)


def unsurvivable_counts(outcomes: Sequence[Outcome]) -> dict[str, int]:
    return dict(Counter(name for outcome in outcomes for name in outcome.unsurvivable).most_common())
