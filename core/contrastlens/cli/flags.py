"""The flags that several commands share."""

import ast
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction
from typing import Any

_SWITCHES = {
    "sets": "sets of categories with a like mix of classes",
    "guess-kinds": "recognise ordered categories, tags, numeric codes and Unix times",
    "derived": "weekdays, months and the days between dates",
    "round-cuts": "round cuts where they do as well",
}


def add_output(parser: ArgumentParser, forms: str) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", help=f"{forms}; default: CSV on stdout")


def add_items(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("conditions").add_argument
    add("--no-negation", dest="negation", action="store_false", default=None, help="no 'x != v'")
    add(
        "--method",
        choices=["mdlp", "frequency", "width"],
        help="how numbers are cut (default: mdlp)",
    )
    add("--bins", dest="n_bins", type=int, metavar="N", help="for frequency and width (default: 4)")
    add("--numeric", choices=["thresholds", "intervals"])
    add(
        "--cuts",
        action="append",
        type=_pair,
        metavar="COL=CUTS",
        help="such as age=30,50 or age=width:6",
    )
    add("--forced-levels", type=int, metavar="N", help="levels of MDLP cuts to take in any case")
    add(
        "--rare-share",
        type=share,
        metavar="1%",
        help="pool categories below this share of every class",
    )
    add("--rich", action="store_true", help="all of the next four, as in the app")
    for name, meaning in _SWITCHES.items():
        add(f"--{name}", action="store_true", default=None, help=meaning)
    add(
        "--condition",
        dest="extra",
        action="append",
        type=plain_data,
        metavar="DATA",
        help="a further condition, as in {'column': 'age', 'operator': '>', 'value': 30}",
    )


def add_question(parser: ArgumentParser, target_hint: str, class_hint: str = "guessed") -> None:
    group = parser.add_argument_group("the question")
    outcome, add = group.add_mutually_exclusive_group().add_argument, group.add_argument
    outcome("--target", metavar="COL", help=f"the column of classes; {target_hint}")
    outcome("--amount", metavar="COL", help="a column of numbers or durations as the outcome")
    add(
        "--positive",
        action="append",
        metavar="VALUE",
        help="the class, a split such as '> 50' or an end of a scale such as '<= Poor'; repeat "
        f"it to join several values (default: {class_hint})",
    )
    add("--against", action="append", metavar="VALUE", help="the only other class to keep")
    add("--per", metavar="COL", help="take the amount per this one, as a ratio of sums")
    add(
        "--within",
        action="append",
        default=[],
        metavar="CONDITION",
        help="only rows where, as in 'city = Oslo' or 'age > 30'; may be repeated",
    )
    add("--predicted", metavar="COL", help="a model's predictions; the outcome is its mistakes")
    add("--mistakes", choices=["all", "misses", "false-alarms"], help="which ones (default: all)")
    add(
        "--predicted-from",
        type=share,
        metavar="50%",
        help="the chance from which the class counts as predicted",
    )


def add_sides(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the two sides", "--versus compares two files.").add_argument
    add("--by", metavar="COL", help="the column that tells the sides apart")
    add("--sides", nargs=2, metavar=("A", "B"), help="two values, or as in '<= 2024-01-31'")
    add("--randomized", action="store_true", help="the sides were assigned at random")


def add_allow(parser: ArgumentParser) -> None:
    meaning = "put back a column that gives the outcome away"
    parser.add_argument("--allow", action="append", default=[], metavar="COL", help=meaning)


def add_columns(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("columns").add_argument
    add(
        "--include",
        action="append",
        metavar="COL",
        help="use a column that looks like an id or free text",
    )
    add("--exclude", action="append", metavar="COL", help="leave a column out")


def add_rows(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("what is one row?").add_argument
    add(
        "--group",
        metavar="COL",
        help="whose row each is, or 'none', or 'copies' (default: guessed)",
    )
    add("--time", metavar="COL", help="test on the rows that are later by this column")
    add("--count", metavar="COL", help="how many rows each row stands for")
    add("--versus", metavar="FILE", help="set the file's rows against those of this second one")


def add_reading(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading the file", "What is left out is guessed.").add_argument
    add("--encoding", metavar="NAME")
    add("--delimiter", metavar="MARK", help="a character, or comma, semicolon, tab, pipe or space")
    add("--quote", metavar="MARK", help="\", ' or none")
    add("--sheet", metavar="NAME")
    add("--header-row", type=int, metavar="N", help="counted from 1; 0 if there is no header")
    add("--name-rows", type=int, metavar="N", help="how many rows hold the column names")
    add("--footer-rows", type=int, metavar="N", help="rows at the end that are not data")
    add(
        "--skip-row",
        dest="skip_rows",
        action="append",
        type=int,
        metavar="N",
        help="a line that is not data; 0 keeps all",
    )
    add("--decimal", choices=[".", ","], metavar=".|,")
    add("--day-first", action="store_true", default=None, help="01/02/2024 is 1 February")
    add(
        "--month-first",
        dest="day_first",
        action="store_false",
        default=None,
        help="it is 2 January",
    )
    add(
        "--blank",
        dest="blanks",
        action="append",
        metavar="TEXT",
        help="replaces the usual spellings of blank",
    )
    add(
        "--blank-in",
        dest="column_blanks",
        action="append",
        type=_pair,
        metavar="COL=VALUE",
        help="a value that means blank in one column",
    )
    add(
        "--order",
        dest="orders",
        action="append",
        type=_pair,
        metavar="COL=LOW,...,HIGH",
        help="a column's categories from low to high",
    )
    add("--baskets", action=BooleanOptionalAction, help="each line is a set of items")
    add("--edition", type=int, metavar="N", help="1 reads as release 0.1 did")
    add("--ragged", choices=["error", "pad", "skip"], help="rows with too few or too many cells")
    add(
        "--type",
        dest="column_types",
        action="append",
        type=_pair,
        metavar="COL=KIND",
        help="number, date, time, duration, text, code, ordered, tags or id",
    )


def _pair(text: str) -> tuple[str, str]:
    column, sign, value = text.rpartition("=")
    if not sign:
        raise ArgumentTypeError(f"{text!r} must have the form COLUMN=VALUE")
    return column, value


def plain_data(text: str) -> dict[str, Any]:
    """Python's notation, as its single quotes pass through every shell."""
    try:
        return dict(ast.literal_eval(text))
    except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
        raise ArgumentTypeError(f"{text!r} is no condition; see the example in the help") from None


def share(text: str) -> float:
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is no share, such as 0.3 or 30%") from None
