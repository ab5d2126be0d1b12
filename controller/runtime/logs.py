"""Logs: readable on a terminal, one JSON object a line otherwise, always on standard error."""

import logging
import sys
from collections.abc import Iterable
from typing import Any

import structlog

from controller.core.decision import Event


def configure_logs(verbose: bool = False) -> None:
    terminal = sys.stderr.isatty()
    structlog.configure(
        processors=[
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper(fmt="%H:%M:%S" if terminal else "iso", utc=not terminal),
            structlog.dev.ConsoleRenderer() if terminal else structlog.processors.JSONRenderer(),
        ],
        wrapper_class=structlog.make_filtering_bound_logger(logging.DEBUG if verbose else logging.INFO),
        # Looked up at each use, because a live display replaces sys.stderr while it runs.
        logger_factory=lambda *_: structlog.PrintLogger(sys.stderr),
    )


def log_events(events: Iterable[Event], **context: Any) -> None:
    log = structlog.get_logger()
    for asset, state, reason in events:
        getattr(log, reason.severity)(str(reason), asset=asset, state=state, code=reason.code, **context)
