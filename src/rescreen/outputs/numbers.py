"""Numbers for people, in a spelling that all three languages read alike."""

import math

SIGNS = str.maketrans(",-", "\u202f−")
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def format_number(value: float, sign: str = "") -> str:
    """Give three digits, or a dash where there is no number."""
    if math.isnan(value):
        return "–"
    if value and abs(value) < 0.001:
        digits, power = f"{value:{sign}.2e}".split("e")
        text = f"{digits}\u202f×\u202f10{str(int(power)).translate(SUPERSCRIPTS)}"
    else:
        text = f"{value:{sign},.0f}" if abs(value) >= 999.5 else f"{value:{sign}.3g}" if value else "0"
    return text.translate(SIGNS)


def format_tenths(value: float, sign: str = "") -> str:
    """Give one decimal, but never round a short stretch or a small change away."""
    if abs(value) < 0.095:
        return format_number(float(f"{value:.1g}"), sign)
    return f"{value:{sign},.1f}".translate(SIGNS)


def format_share(share: float, sign: str = "") -> str:
    return f"{format_tenths(100 * share, sign)}\u202f%"
