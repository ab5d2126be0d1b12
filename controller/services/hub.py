"""Where the fast process's reports become alarms, history and recordings, and where requests are served."""

import itertools
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import Any

import structlog

from controller.core.decision import Event, Reason
from controller.core.image import Order
from controller.errors import InputError
from controller.history.store import History
from controller.runtime.channel import Channel, Message
from controller.runtime.files import read_state
from controller.runtime.logs import log_events
from controller.runtime.safe import LOST_NAME
from controller.runtime.site_source import SiteSource
from controller.services.alarms import AlarmChange, Alarms
from controller.services.condition.monitor import ConditionMonitor
from controller.services.keeper import Keeper
from controller.services.plans import Plans
from controller.services.recorder import Clip, Recorder
from controller.site.portable import from_portable

SILENT_S = 2.0
STEADY_RUN_S = 10.0
ANSWER_S = 5.0
DISK_S = 10.0
EVENTS_KEPT = 500
NEWS_S = 60.0


class RefusedError(Exception):
    """A request was not carried out. The message says why."""


class Hub:
    """`take` and `tick` are called by one thread, and `handle` by any other."""

    def __init__(self, greeting: Message, channel: Channel) -> None:
        self.folder = Path(greeting["folder"])
        self.source = SiteSource(*greeting["source"])
        self.site = site = from_portable(greeting["site"])
        self.channel = channel
        self.history = History(self.folder / "history.sqlite", site.history)
        self.keeper = Keeper(self.folder)
        self.recorder = Recorder(self.folder, greeting["site"])
        self.alarms = Alarms({name: wire.ends[0] for name, wire in site.wiring.items()}, greeting["links"])
        saved = read_state(self.folder)
        with suppress(ValueError):  # with none saved, those that still hold are raised anew
            self.alarms.restore(saved.alarms)
        self.condition = ConditionMonitor(site)
        self.forgotten: str | None = None  # the assets whose saved wear was damaged
        try:
            self.condition.restore(saved.condition)
        except ValueError as error:
            self.forgotten = str(error)

        self.lock = threading.RLock()
        self.status: dict[str, Any] | None = None
        self.state: Message | None = None
        self.heard_s = self.started_s = time.monotonic()
        self.events: deque[list[Any]] = deque(maxlen=EVENTS_KEPT)
        self.numbers = itertools.count(time.monotonic_ns() // 1000)  # rising across restarts
        self.waiting: dict[int, Future[Any]] = {}
        self.plans = Plans()
        self.rejection: str | None = None
        self.steady = self.ended_in_order = False
        self.requests: dict[str, Callable[[Message], Message]] = {
            "status": self._status,
            "events": self._events,
            "plan": self._plan,
            "acknowledge": self._acknowledge,
            "reset": lambda request: self.order(Order("reset", str(request.get("asset"))), _who(request)),
            "renew": self._renew,
            "record": self._record,
            "reload": self._reload,
            "restart-timing": lambda _: {"ok": self.channel.send({"restart-timing": True})},
        }

    def take(self, message: Message) -> None:
        if "check" in message:
            threading.Thread(
                target=self.handle, args=[{"do": "reload", "who": "SIGHUP"}], daemon=True
            ).start()
            return
        if "plan" in message:
            with self.lock:
                self.plans.add(message["plan"])
            return
        events = [Event(asset, state, Reason(*reason)) for asset, state, reason in message["events"]]
        log_events(events)
        with self.lock:
            self.status, self.heard_s = message["status"], time.monotonic()
            self.ended_in_order = message.get("last", False)
            self.history.add_status(message["status"])
            for asset, state, reason in events:
                self.events.append([next(self.numbers), asset, state, *reason])
                self.history.add_record("event", asset, *reason, str(reason), reason.severity)
            if self.condition.is_due(self.heard_s):
                self._watch_condition(message["status"])
            if "state" in message:
                self.state = message
                self._remember()
            if any(event.reason.severity == "error" for event in events):
                self.keeper.save()
            self._judge()
            for answer in message["answers"]:
                if waiter := self.waiting.pop(answer["number"], None):
                    waiter.set_result(answer["refusal"])

    def tick(self) -> None:
        now_s = time.monotonic()
        with self.lock:
            if self.status and not self.ended_in_order and now_s - self.heard_s > SILENT_S:
                self._judge()
            self.keeper.tick()
            if clip := self.recorder.due(now_s):
                self._write_clip(clip)
        if not self.steady and self.heard_s - self.started_s > STEADY_RUN_S:
            self.steady = True
            self.keeper.disk.submit((self.folder / LOST_NAME).unlink, missing_ok=True)

    def close(self) -> None:
        with self.lock:
            if not self.ended_in_order and self.recorder.segments:
                self._write_clip(self.recorder.clip("controller died"))
            elif clip := self.recorder.due(float("inf")):
                self._write_clip(clip)
        self.keeper.close()
        self.history.close()

    def _watch_condition(self, status: Message) -> None:
        for order in self.condition.update(status, self.heard_s)[1]:
            # With no number there is no answer, and no write to disk for each. One that is lost comes again.
            self.channel.send({"order": order, "number": None})
        for asset, state, reason in self.condition.news:
            self.events.append([next(self.numbers), asset, state, *reason])

    def _judge(self) -> None:
        assert self.status is not None
        troubles = [*self.status["troubles"], *self.history.troubles(), *filter(None, [self.keeper.trouble])]
        troubles += self.condition.troubles
        if self.forgotten and self.heard_s - self.started_s < NEWS_S:
            troubles.append(("controller", "condition.unreadable", [self.forgotten]))
        if self.rejection:
            troubles.append(("controller", "site.rejected", [self.rejection]))
        if time.monotonic() - self.heard_s > SILENT_S:
            troubles.append(("controller", "controller.silent", []))
        self._note(self.alarms.update(troubles, time.monotonic(), time.time()))

    def _note(self, changes: Iterable[AlarmChange]) -> list[Future[Any]]:
        promises: list[Future[Any]] = []
        for change in changes:
            text = f"{change.kind.capitalize()}: {change.text}"
            about = (change.asset, change.code, change.values, text, change.severity, change.who or None)
            promises.append(self.history.add_record("alarm", *about, durable=True))
            structlog.get_logger().info(text, alarm=change.id, asset=change.asset, severity=change.severity)
            if change.trip:
                self.recorder.trip(f"{change.asset} {change.code}", time.monotonic())
        if promises:
            self._remember()
            promises.append(self.keeper.save())
        return promises

    def _remember(self) -> None:
        if self.state is not None:
            core, taken = self.state["state"], self.state["taken"]
            self.keeper.remember(core, self.alarms.save(), taken, self.condition.save())

    def _write_clip(self, clip: Clip) -> Future[Path]:
        now_s, wall_s = time.monotonic(), time.time()
        return self.keeper.submit(lambda: self.recorder.write(clip, now_s, wall_s))

    def handle(self, request: Message) -> Message:
        try:
            if (serve := self.requests.get(str(request.get("do")))) is None:
                raise RefusedError(f"Ask for one of: {', '.join(self.requests)}.")
            return {"ok": True} | serve(request)
        except RefusedError as error:
            return {"ok": False, "error": str(error)}

    def _status(self, _: Message) -> Message:
        with self.lock:
            if self.status is None:
                raise RefusedError("The controller is starting.")
            listings = {"alarms": self.alarms.listing(), "condition": self.condition.listing()}
            return self.status | listings | {"age_s": time.monotonic() - self.heard_s}

    def _events(self, request: Message) -> Message:
        after = request.get("after")
        with self.lock:
            return {"events": [each for each in self.events if not isinstance(after, int) or each[0] > after]}

    def _plan(self, _: Message) -> Message:
        with self.lock:
            return self.plans.listing(time.monotonic())

    def _acknowledge(self, request: Message) -> Message:
        with self.lock:
            try:
                changes = self.alarms.acknowledge(
                    request.get("alarm", ""), _who(request), time.monotonic(), time.time()
                )
            except ValueError as error:
                raise RefusedError(str(error)) from error
            promises = self._note(changes)
        return {"acknowledged": [change.id for change in changes]} | _once_on_disk(promises)

    def order(self, order: Order, who: str) -> Message:
        answer: Future[Any] = Future()
        with self.lock:
            number = next(self.numbers)
            self.waiting[number] = answer
        try:
            self.channel.send({"order": order, "number": number})
            refusal = answer.result(ANSWER_S)
        except TimeoutError as error:
            self.waiting.pop(number, None)
            self._audit(order.asset, order.action, "The controller did not answer.", who)
            raise RefusedError("The controller did not answer. Check whether it took effect.") from error
        words = str(Reason(*refusal)) if refusal else "Done."
        with self.lock:
            promises = [self._audit(order.asset, order.action, words, who), self.keeper.save()]
        stored = _once_on_disk(promises)
        if refusal:
            raise RefusedError(words)
        return stored

    def _renew(self, request: Message) -> Message:
        asset = str(request.get("asset"))
        with self.lock:
            if not self.condition.renew(asset):
                raise RefusedError(f"The condition monitor does not watch {asset}.")
            self._remember()
            promises = [self._audit(asset, "renew", "Done.", _who(request)), self.keeper.save()]
        return _once_on_disk(promises)

    def _record(self, request: Message) -> Message:
        with self.lock:
            if not self.recorder.segments:
                raise RefusedError("Nothing has been recorded yet.")
            written = self._write_clip(self.recorder.clip("requested"))
        try:
            path = written.result(DISK_S)
        except OSError as error:
            raise RefusedError(f"The recording could not be written: {error}") from error
        return {"path": str(path)} | _once_on_disk(
            [self._audit("controller", "record", path.name, _who(request))]
        )

    def _reload(self, request: Message) -> Message:
        try:
            self.source.vetted()
        except InputError as error:
            self.rejection = str(error).partition("\n")[0]
            self._audit("controller", "reload", f"Refused: {self.rejection}", _who(request))
            raise RefusedError(f"Nothing was changed.\n{error}") from error
        stored = _once_on_disk([self._audit("controller", "reload", "Accepted.", _who(request))])
        self.channel.send({"reload": True})
        return stored

    def _audit(self, asset: str, action: str, outcome: str, who: str) -> Future[Any]:
        return self.history.add_record("command", asset, action, [], outcome, "info", who, durable=True)


def _who(request: Message) -> str:
    return str(request.get("who", "unknown"))


def _once_on_disk(promises: Iterable[Future[Any]]) -> Message:
    """A failed disk must not keep an operator from acting, so the reply only says that nothing was kept."""
    try:
        stored = all([promise.result(DISK_S) is not False for promise in promises])  # noqa: C419 - wait for all
    except OSError:  # which includes a timeout
        stored = False
    return {"stored": stored}
