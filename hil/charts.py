"""Small SVG charts that need no library to draw and nothing but a browser to see."""

from collections.abc import Mapping, Sequence
from html import escape
from math import ceil, floor, log10
from typing import NamedTuple

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#333333", "#a6a000")
WIDTH, LEFT, RIGHT, TOP, GAP = 960, 60, 180, 64, 36


class Panel(NamedTuple):
    unit: str
    lines: Mapping[str, Sequence[float]]


def ticks(low: float, high: float, about: int = 5) -> list[float]:
    """Round numbers that span `low` to `high`."""
    span = (high - low) or abs(high) or 1.0
    power = 10.0 ** floor(log10(span / about))
    step = next(power * factor for factor in (1, 2, 5, 10) if span / (power * factor) <= about + 1)
    first = floor(low / step + 1e-9)
    return [round(count * step, 10) for count in range(first, max(first + 1, ceil(high / step - 1e-9)) + 1)]


def text(x: float, y: float, words: str, extra: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {extra}>{escape(words)}</text>'


def line_chart(title: str, subtitle: str, x_name: str, xs: Sequence[float], panels: Sequence[Panel]) -> str:
    """Panels above one another on one x axis; the first is the tallest."""
    parts = [text(LEFT, 24, title, 'font-size="17" font-weight="bold"'), text(LEFT, 44, subtitle)]
    x_ticks = ticks(xs[0], xs[-1], 10)
    x_scale = (WIDTH - LEFT - RIGHT) / (x_ticks[-1] - x_ticks[0])
    places = [LEFT + (x - x_ticks[0]) * x_scale for x in xs]
    top = TOP
    for number, panel in enumerate(panels):
        height = max(110 if number else 260, 17 * len(panel.lines))
        parts += _panel(panel, places, top, height)
        top += height + GAP
    for tick in x_ticks:
        parts.append(
            text(LEFT + (tick - x_ticks[0]) * x_scale, top - GAP + 18, f"{tick:g}", 'text-anchor="middle"')
        )
    parts.append(text(WIDTH - RIGHT + 24, top - GAP + 18, x_name))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {top}" font-family="sans-serif" '
        f'font-size="12"><rect width="100%" height="100%" fill="#fff"/>{"".join(parts)}</svg>\n'
    )


def _panel(panel: Panel, places: Sequence[float], top: float, height: float) -> list[str]:
    values = [value for line in panel.lines.values() for value in line]
    y_ticks = ticks(min(0.0, *values), max(0.0, *values), round(height / 45))

    def y(value: float) -> float:
        return top + height * (y_ticks[-1] - value) / (y_ticks[-1] - y_ticks[0])

    parts = [text(16, top + height / 2, panel.unit, f'transform="rotate(-90 16 {top + height / 2})"')]
    for tick in y_ticks:
        parts.append(
            f'<path d="M{LEFT} {y(tick):.1f}H{WIDTH - RIGHT}" stroke="{"#ddd" if tick else "#888"}"/>'
        )
        parts.append(text(LEFT - 6, y(tick) + 4, f"{tick:g}", 'text-anchor="end"'))
    for number, (name, line) in enumerate(panel.lines.items()):
        dashes = ' stroke-dasharray="5 3"' if number >= len(COLOURS) else ""
        style = f'fill="none" stroke="{COLOURS[number % len(COLOURS)]}" stroke-width="1.6"{dashes}'
        points = " ".join(f"{x:.1f},{y(value):.1f}" for x, value in zip(places, line, strict=True))
        key_y = top + 8 + 17 * number
        parts.append(
            f'<polyline points="{points}" {style}/><path d="M{WIDTH - RIGHT + 12} {key_y}h18" {style}/>'
        )
        parts.append(text(WIDTH - RIGHT + 36, key_y + 4, name))
    return parts
