"""A calculation with its working shown."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Step:
    what: str
    working: str  # the formula with the numbers put in
    value: float
    unit: str


@dataclass(frozen=True)
class Method:
    title: str
    steps: list[Step] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def step(self, what: str, working: str, value: float, unit: str = "") -> float:
        """Adds a step and returns its value, for the next one to use."""
        self.steps.append(Step(what, working, float(value), unit))
        return float(value)


def n(value: float) -> str:
    """A number in a formula: four significant digits, enough to repeat the sum on a calculator."""
    return (f"{value:,.0f}" if abs(value) >= 1000 else f"{value + 0.0:.4g}").replace("-", "−")
