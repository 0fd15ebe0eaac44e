"""Which spellings mean that a cell is blank."""

from collections.abc import Collection

from contrastlens.schema.vocabulary import PLACES

DEFAULT_BLANKS = (
    *("?", "NA", "na", "N/A", "n/a", "N/a", "N.A.", "n.a.", "<NA>", "NaN", "nan", "NAN", "NaT"),
    *("NULL", "null", "(null)", "\\N"),
    *("#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"),
)
NA_AS_CODE = ("NA", "na")  # values, not blanks, in a column of codes

_REGIONS = (
    "AF AFR AMER AMERICAS AN ANZ AP APAC APJ AS ASIA AFRICA CEE CIS DACH EMEA EU EUR EUROPE EUW "
    "EUNE LA LAC LATAM ME MEA MENA OC OCE OCEANIA ROW SA SEA UK USA"
)
# ISO 3166 two-letter codes: each first letter, then the second letters that follow it.
_COUNTRIES = (
    "A:DEFGILMOQRSTUWXZ B:ABDEFGHIJLMNOQRSTVWYZ C:ACDFGHIKLMNORUVWXYZ D:EJKMOZ E:CEGHRST F:IJKMOR "
    "G:ABDEFGHILMNPQRSTUWY H:KMNRTU I:DELMNOQRST J:EMOP K:EGHIMNPRWYZ L:ABCIKRSTUVY "
    "M:ACDEFGHKLMNOPQRSTUVWXYZ N:ACEFGILOPRUZ O:M P:AEFGHKLMNRSTWY Q:A R:EOSUW "
    "S:ABCDEGHIJKLMNORSTVXYZ T:CDFGHJKLMNORTVWZ U:AGMSYZ V:ACEGINU W:FS Y:ET Z:AMW"
)
_PLACE_CODES = frozenset(_REGIONS.split()) | {
    group[0] + letter for group in _COUNTRIES.split() for letter in group[2:]
}


def na_is_a_place(column: str, others: Collection[str]) -> bool:
    """Whether NA is North America or Namibia, judging by the column's other values."""
    is_named = any(word in column.lower() for word in PLACES)
    if is_named and others and all(map(is_short_code, others)):
        return True
    places = sum(value.upper() in _PLACE_CODES and not value.islower() for value in others)
    return places >= max(2, 0.8 * len(others)) and {v.upper() for v in others} != {"SI", "NO"}


def is_short_code(value: str) -> bool:
    return 2 <= len(value) <= 5 and value.isalpha() and value.isupper()
