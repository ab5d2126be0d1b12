"""Decides again from a recording, and compares."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from controller.core.controller import Controller
from controller.core.decision import Decision
from controller.errors import InputError
from controller.runtime import recording
from controller.runtime.recording import Frame
from controller.site.loading import load_site
from controller.site.portable import from_portable

MOST_LISTED = 20
TOLERANCE = 1e-9  # another machine's maths library may round the last bit otherwise


@dataclass
class Replay:
    header: dict[str, Any]
    cycles: int = 0
    differences: int = 0  # cycles in which anything differs
    gaps: int = 0
    seconds: float = 0.0
    first_differences: list[dict[str, Any]] = field(default_factory=list)
    story: list[dict[str, Any]] = field(default_factory=list)


def replay(path: Path, site_reference: str | None = None, overrides: Sequence[str] = ()) -> Replay:
    lines = recording.read(path)
    number, header = next(lines)
    result = Replay(header)
    try:
        site = (
            load_site(site_reference, overrides)
            if site_reference
            else from_portable(header["site"], overrides)
        )
        controller, state, start_s, said = Controller(site), None, None, ""
        differing: set[str] = set()
        for number, line in lines:  # noqa: B007 - named in the error
            if isinstance(line, dict):
                # Only the first is used, so that every later cycle tests all the cycles before it.
                if state is None or line["after_gap"]:
                    result.gaps += state is not None
                    controller.restore(line["state"])
                state = line
                continue
            frame = recording.decode(line, state or {})
            decision = controller.step(frame.time_s, frame.image, frame.orders)
            start_s = frame.time_s if start_s is None else start_s
            result.cycles += 1
            result.seconds = frame.time_s - start_s
            differing = _compare(result, frame, decision, differing)
            _tell(result, frame, decision, said)
            said = decision.reason.code
    except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{path}:{number}: the recording is damaged ({error!r})") from error
    return result


def _compare(result: Replay, frame: Frame, decision: Decision, before: set[str]) -> set[str]:
    """Lists each thing only when it begins to differ."""
    pairs: dict[str, tuple[Any, Any]] = {
        name: (frame.commands.get(name), decision.commands.get(name))
        for name in frame.commands | decision.commands
        if abs(frame.commands.get(name, -1) - decision.commands.get(name, -1)) > TOLERANCE
    }
    if frame.reason != decision.reason.code:
        pairs["reason"] = (frame.reason, decision.reason.code)
    if frame.events != recording.summary(decision):
        pairs["events"] = (frame.events, recording.summary(decision))
    result.differences += bool(pairs)
    for name, (recorded, replayed) in pairs.items():
        if name not in before and len(result.first_differences) < MOST_LISTED:
            entry = {
                "time_s": round(result.seconds, 2),
                "what": name,
                "recorded": recorded,
                "replayed": replayed,
            }
            result.first_differences.append(entry)
    return set(pairs)


def _tell(result: Replay, frame: Frame, decision: Decision, said: str) -> None:
    news = [(order.asset or "controller", f"Order: {order.action}.") for order in frame.orders]
    news += [
        (event.asset, str(event.reason)) for event in decision.events if event.reason.severity != "debug"
    ]
    if decision.reason.code != said:
        news.append(("plant", str(decision.reason)))
    result.story += [
        {"time_s": round(result.seconds, 2), "asset": asset, "text": text} for asset, text in news
    ]
