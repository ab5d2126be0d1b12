"""Small SVG charts that need no library to draw and nothing but a browser to see."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from itertools import cycle
from math import ceil, floor, log10
from typing import NamedTuple

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#333333", "#a6a000")
WIDTH, LEFT, RIGHT, TOP, GAP = 960, 60, 180, 64, 36
STRIP = 32
LINE = 'fill="none" stroke="#111" stroke-width="1.8"'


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


def _heading(title: str, subtitle: str) -> list[str]:
    return [text(LEFT, 24, title, 'font-size="17" font-weight="bold"'), text(LEFT, 44, subtitle)]


def line_chart(title: str, subtitle: str, x_name: str, xs: Sequence[float], panels: Sequence[Panel]) -> str:
    """Panels above one another on one x axis; the first is the tallest."""
    parts = _heading(title, subtitle)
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
    return _svg(parts, top)


def _svg(parts: Sequence[str], height: float) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" '
        f'font-size="12"><rect width="100%" height="100%" fill="#fff"/>{"".join(parts)}</svg>\n'
    )


def _axis(
    unit: str, values: Sequence[float], top: float, height: float
) -> tuple[list[str], Callable[[float], float]]:
    """The grid of a panel, and where a value lies in it."""
    y_ticks = ticks(min(0.0, *values), max(0.0, *values), round(height / 45))

    def y(value: float) -> float:
        return top + height * (y_ticks[-1] - value) / (y_ticks[-1] - y_ticks[0])

    parts = [text(16, top + height / 2, unit, f'transform="rotate(-90 16 {top + height / 2})"')]
    for tick in y_ticks:
        parts.append(
            f'<path d="M{LEFT} {y(tick):.1f}H{WIDTH - RIGHT}" stroke="{"#ddd" if tick else "#888"}"/>'
        )
        parts.append(text(LEFT - 6, y(tick) + 4, f"{tick:g}", 'text-anchor="end"'))
    return parts, y


def _panel(panel: Panel, places: Sequence[float], top: float, height: float) -> list[str]:
    parts, y = _axis(panel.unit, [value for line in panel.lines.values() for value in line], top, height)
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


def stacked_chart(
    title: str, subtitle: str, labels: Sequence[str], bars: Panel, lines: Panel, shares: Sequence[Panel]
) -> str:
    """Bars stacked either side of 0 under dark `lines`, then a strip for each series from 0 to 1."""
    width = (WIDTH - LEFT - RIGHT) / len(labels)
    names = dict.fromkeys(name for panel in (bars, *shares) for name in panel.lines)
    palette = [colour for colour in COLOURS if colour != "#333333"] + ["#999999", "#7a4fa3", "#8c564b"]
    colours = dict(zip(names, cycle(palette)))
    key_x = WIDTH - RIGHT + 12

    def bar(step: int, upper: float, lower: float, name: str) -> str:
        place = f'x="{LEFT + step * width:.2f}" y="{upper:.1f}" width="{0.94 * width:.2f}"'
        return f'<rect {place} height="{lower - upper:.1f}" fill="{colours[name]}"/>'

    def times(y: float) -> list[str]:
        steps = range(0, len(labels), ceil(len(labels) * max(map(len, labels)) / 64))
        return [text(LEFT + step * width, y, labels[step], 'text-anchor="middle"') for step in steps]

    columns = list(zip(*bars.lines.values(), strict=True))
    ends = [sum(side(0.0, value) for value in column) for column in columns for side in (min, max)]
    height = max(280, 17 * (len(bars.lines) + len(lines.lines)))
    parts, y = _axis(bars.unit, ends + [max(line) for line in lines.lines.values()], TOP, height)
    for step, column in enumerate(columns):
        reached = {True: 0.0, False: 0.0}  # above and below the axis
        for name, value in zip(bars.lines, column, strict=True):
            base = reached[value > 0]
            reached[value > 0] += value
            if value:
                parts.append(bar(step, y(max(base, base + value)), y(min(base, base + value)), name))
    for number, name in enumerate([*bars.lines, *lines.lines]):
        key_y = TOP + 8 + 17 * number
        style = f'stroke="{colours[name]}" stroke-width="11"' if number < len(bars.lines) else LINE
        parts += [f'<path d="M{key_x} {key_y}h18" {style}/>', text(key_x + 24, key_y + 4, name)]
    for line in lines.lines.values():
        stairs = "".join(f"V{y(value):.1f}h{width:.3f}" for value in line)
        parts.append(f'<path d="M{LEFT} {y(line[0]):.1f}{stairs}" {LINE}/>')
    top = TOP + height + 18
    parts += times(top)
    for panel in shares:
        if panel.lines:
            parts.append(text(LEFT, top + 28, panel.unit, 'font-weight="bold"'))
            top += GAP
        for name, line in panel.lines.items():
            parts.append(f'<path d="M{LEFT} {top}H{WIDTH - RIGHT}v{STRIP}H{LEFT}z" fill="#f2f2f2"/>')
            parts += [
                bar(step, top + STRIP * (1 - share), top + STRIP, name) for step, share in enumerate(line)
            ]
            parts.append(text(key_x, top + STRIP / 2 + 4, name))
            top += STRIP + 6
    return _svg([*_heading(title, subtitle), *parts, *times(top + 12)], top + GAP)
