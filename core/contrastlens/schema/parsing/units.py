"""What is written beside a number, and how one unit converts to another."""

import re

CURRENCY_SIGN = r"(?:US|[ACR]|AU|CA|HK|NZ)?\$|[€£¥₹₩₽₺₪₫฿₴₦₱]"
CURRENCY = (
    rf"{CURRENCY_SIGN}|[¢元円]|zł|Kč|kr\.?|USD|EUR|GBP|JPY|CHF|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|BRL"
)


def with_unit(number: str, unit: str) -> str:
    """A currency's sign leads, though after a plus or minus. Any other unit follows."""
    if re.fullmatch(CURRENCY_SIGN, unit):
        digits = number.lstrip("+-−")
        return number.removesuffix(digits) + unit + digits
    return number + (unit if unit in ("", "%", "‰", "°") else f" {unit}")
