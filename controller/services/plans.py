"""The planner's latest outlook, and a few earlier ones to hold against what happened."""

from collections import deque

from controller.runtime.channel import Message

SPACING_S = 6 * 3600.0
KEPT_S = 48 * 3600.0


class Plans:
    """Ages are monotonic; `made_utc_s` only labels a plan."""

    def __init__(self) -> None:
        self.latest: Message | None = None
        self.earlier: deque[Message] = deque(maxlen=int(KEPT_S / SPACING_S) + 1)

    def add(self, plan: Message) -> None:
        self.latest = plan
        if not self.earlier or plan["monotonic_s"] - self.earlier[-1]["monotonic_s"] >= SPACING_S:
            self.earlier.append(plan)

    def listing(self, now_s: float) -> Message:
        def shown(plan: Message) -> Message:
            age_s = now_s - plan["monotonic_s"]
            return {"made_utc_s": plan["utc_s"], "age_s": age_s, "outlook": plan["outlook"]}

        if self.latest is None:
            return {"made_utc_s": None, "age_s": None, "outlook": [], "advice": None, "earlier": []}
        earlier = [shown(plan) for plan in self.earlier if now_s - plan["monotonic_s"] <= KEPT_S]
        return shown(self.latest) | {"advice": self.latest["advice"], "earlier": earlier}
