"""What is written beside a number, and how one unit converts to another."""

import re

CURRENCY_SIGN = r"(?:US|[ACR]|AU|CA|HK|NZ)?\$|[€£¥₹₩₽₺₪₫฿₴₦₱]"
CURRENCY = (
    rf"{CURRENCY_SIGN}|[¢元円]|zł|Kč|kr\.?|USD|EUR|GBP|JPY|CHF|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|BRL"
)


def _sizes(text: str) -> dict[str, float]:
    pairs = (entry.split("=") for entry in text.split())
    return {unit: float(size) for units, size in pairs for unit in units.split("|")}


def _prefixed(base: str, prefixes: str) -> dict[str, float]:
    return {base: 1} | {prefix + base: _PREFIXES[prefix] for prefix in prefixes}


_PREFIXES = _sizes("p=1e-12 n=1e-9 µ|μ|u=1e-6 m=1e-3 c=1e-2 d=0.1 k=1e3 M=1e6 G=1e9 T=1e12")
MAGNITUDES = _sizes("=1 k|K=1e3 m|M|mn|million=1e6 B|bn|billion=1e9")
DAY = 86_400
_TIMES = _prefixed("s", "nµμum") | _sizes(
    "sec|second=1 min|minute=60 h|hr|hour=3600 d|day=86400 wk|week=604800 mo|month=2629800 "
    "y|yr|year=31557600"
)
_MEASURES = (
    _prefixed("g", "pnµμumk")
    | _sizes("mcg=1e-6 gram=1 kilo|kilogram=1e3 t=1e6 oz=28.349523125 lb|pound=453.59237"),
    _prefixed("m", "nµμumck")
    | _sizes("metre|meter=1 in|inch=0.0254 ft|feet=0.3048 yd=0.9144 mi|mile=1609.344"),
    _prefixed("l", "µμumcd") | _sizes("litre|liter=1"),
    _prefixed("B", "kMGT") | {"byte": 1, "KiB": 2**10, "MiB": 2**20, "GiB": 2**30, "TiB": 2**40},
    *(_prefixed(base, "kMG") for base in ("bps", "Hz", "Wh")),
    *(_prefixed(base, "mkMG") for base in ("W", "V", "Pa")),
    *(_prefixed(base, "pnµμum") for base in ("mol", "IU")),
    _TIMES,
)
_DIMENSIONS = (*_MEASURES, *map(_sizes, ("$|US$|USD=1", "€|EUR=1", "£|GBP=1")), MAGNITUDES)
# Those that may touch the number. A single letter there is more often part of a code, as in 12L.
GLUED = "|".join(unit for sizes in _MEASURES for unit in sizes if len(unit) > 1)


def conversion(unit: str, wanted: str) -> float | None:
    """How many of the wanted unit make one of the other. None if they measure different things."""
    if "/" in unit and "/" in wanted:  # as from g/L to mg/dL
        amount, per = map(conversion, unit.split("/", 1), wanted.split("/", 1))
        return amount / per if amount and per else None
    for sizes in _DIMENSIONS:
        if (own := _size_of(unit, sizes)) and (other := _size_of(wanted, sizes)):
            return own / other
    return 1 if _stem(unit) == _stem(wanted) else None


def seconds_in(unit: str | None) -> float:
    """0 for anything but a unit of time. A lone "m" may be metres."""
    return _size_of(unit or "", _TIMES) or 0


def scaled(value: float, factor: float) -> float:
    """Without the noise of binary fractions: 1.1 GB is 1100 MB, not 1100.0000000000002."""
    return float(f"{value * factor:.15g}")


def _size_of(unit: str, sizes: dict[str, float]) -> float | None:
    """Case counts only where it tells two units apart, as it does mW and MW."""
    alike = {size for name, size in sizes.items() if _stem(name) == _stem(unit)}
    return alike.pop() if len(alike) == 1 else sizes.get(unit)


def _stem(unit: str) -> str:
    return unit.lower().removesuffix("s") if len(unit) > 2 else unit.lower()


def is_currency(unit: str) -> bool:
    return bool(re.fullmatch(CURRENCY, unit))


def with_unit(number: str, unit: str) -> str:
    """A currency's sign leads, though after a plus or minus. Any other unit follows."""
    if re.fullmatch(CURRENCY_SIGN, unit):
        digits = number.lstrip("+-−")
        return number.removesuffix(digits) + unit + digits
    return number + (unit if unit in ("", "%", "‰", "°") else f" {unit}")
