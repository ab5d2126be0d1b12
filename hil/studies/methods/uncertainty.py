"""How an error in the weather, the head or the flow carries into the output."""

from collections.abc import Iterator
from math import hypot

from controller.site.review.plant import turbines, waterway
from controller.site.waterways import rated_flow_m3_s
from hil.studies.available import Available
from hil.studies.inputs.year import Year
from hil.studies.methods.working import Method, n

ERROR = 0.05  # one standard deviation of each input; assumed
P90_DEVIATIONS = 1.282


def turbine_sensitivities(flow_m3_s: float, head_m: float, k: float) -> tuple[float, float]:
    """The share by which η·ρ·g·Q·(h − k·Q²) changes for a share of head, and for a share of flow."""
    loss_m = k * flow_m3_s**2
    return head_m / (head_m - loss_m), (head_m - 3 * loss_m) / (head_m - loss_m)


def methods(year: Year, available: Available) -> Iterator[Method]:
    method = Method("Uncertainty of output")
    low, high = Available.of(year, 1 - ERROR), Available.of(year, 1 + ERROR)
    errors_kwh = []
    for what, cause, series in (
        ("PV", "irradiance", (low.pv, available.pv, high.pv)),
        ("Wind", "speed", (low.wind, available.wind, high.wind)),
        ("Hydrokinetic", "speed", (low.current, available.current, high.current)),
    ):
        less, kwh, more = (8760 * float(each.mean()) for each in series)
        if kwh:
            errors_kwh.append(abs(more - less) / 2)
            working = f"|{n(more)} − {n(less)}| / (2 × {n(kwh)} kWh)"
            method.step(
                f"{what} energy, for ±{ERROR:.0%} of {cause}", working, 100 * errors_kwh[-1] / kwh, "%"
            )
    if errors_kwh:
        total_kwh = 8760 * float(available.total.mean())
        working = f"√({' + '.join(f'{n(each)}²' for each in errors_kwh)})"
        spread_kwh = method.step("Deviation of the year's energy", working, hypot(*errors_kwh), "kWh")
        method.step(
            "Energy exceeded with 90% confidence (P90)",
            f"{n(total_kwh)} − {P90_DEVIATIONS} × {n(spread_kwh)}",
            max(0.0, total_kwh - P90_DEVIATIONS * spread_kwh),
            "kWh",
        )
    for turbine in turbines(year.site):
        pipe, _ = waterway(year.site, turbine.penstock)
        to_head, to_flow = turbine_sensitivities(rated_flow_m3_s(turbine.rating, pipe), pipe.head_m, pipe.k)
        method.step(
            f"Power of {turbine.name}, for ±{ERROR:.0%} of head and of flow",
            f"{ERROR:.0%} × √({n(to_head)}² + {n(round(to_flow, 6))}²)",
            100 * ERROR * hypot(to_head, to_flow),
            "%",
        )
    if method.steps:
        method.notes.append(
            f"The errors of {ERROR:.0%} are assumed, and taken as independent. Wind from a map "
            "or a distant mast can be out by much more. Energy is what is available, before curtailment."
        )
        yield method
