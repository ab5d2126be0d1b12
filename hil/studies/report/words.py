"""Numbers as the page writes them."""

from math import floor, log10


def number(value: float, decimals: int | None = None) -> str:
    """By default three figures, or every figure before the point."""
    if decimals is not None:
        return f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "−")
    written = number(value, min(6, max(0, 2 - floor(log10(abs(value) or 1)))))
    return written.rstrip("0").rstrip(".") if "." in written else written


def exact(value: float) -> str:
    """For a size or a step of working, which the reader may check."""
    return number(value, 0) if abs(value) >= 1e5 else f"{value:,.5g}".replace("-", "−")


def percent(share: float) -> str:
    return f"{number(100 * share)}\u00a0%"


def served(share: float) -> str:
    """Rounded down, so that a near miss never reads as the target or as 100 %."""
    hundredths = floor(share * 1e4 + 1e-9)
    return f"{min(hundredths, 9999 if share < 1 else 10000) / 100:g}\u00a0%"


def money(value: float, currency: str, decimals: int | None = 0) -> str:
    amount = number(value, decimals)
    return f"{currency}{amount}" if currency in ("$", "€", "£", "¥", "₹") else f"{amount}\u00a0{currency}"


def count(many: float, noun: str) -> str:
    return f"{number(many)} {noun}{'' if many == 1 else 's'}"


def duration(hours: float) -> str:
    if hours < 72:
        return count(hours, "hour")
    return count(hours / 24, "day") if hours < 2 * 8760 else count(hours / 8760, "year")
