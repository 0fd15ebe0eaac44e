"""The commands and their flags."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Sequence
from importlib.metadata import version
from typing import NoReturn

from contrastlens import shells
from contrastlens.cli import flags
from contrastlens.errors import InputError

CONSTRAINTS = {
    "min_support": ("14|2%", "match at least this many rows of the class"),
    "max_negative": ("0|1%", "match at most this many other rows"),
    "min_growth": ("X", "the least ratio of class rows to other rows, such as 9 or 7/3"),
    "min_chi2": ("X", "the least chi-square"),
    "max_length": ("N", "the most conditions in a pattern"),
    "min_information_gain": ("BITS", "the least information gain"),
    "max_fisher_p": ("P", "the largest p-value of Fisher's one-sided test"),
}


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help').")


def parse(argv: Sequence[str]) -> Namespace:
    parsers, argv = build_parsers(), shells.unescape(argv)
    if argv and argv[0] and argv[0] in parsers:
        return parsers[argv[0]].parse_args(argv[1:])
    return parsers[""].parse_args(argv)


def build_parsers() -> dict[str, ArgumentParser]:
    """By command. Not subparsers, because ``contrastlens FILE`` has no command."""
    return {
        "": _app(),
        "findings": _findings(),
        "compare": _compare(),
        "mine": _mine(),
        "fit": _fit(),
        "predict": _predict(),
        "explain": _explain(),
    }


def _command(name: str, handler: str, description: str) -> ArgumentParser:
    # No abbreviations: a new flag would break the scripts that use them.
    parser = _Parser(f"contrastlens {name}".strip(), description=description, allow_abbrev=False)
    parser.set_defaults(handler=handler)
    return parser


def _app() -> ArgumentParser:
    parser = _command(
        "",
        "launch:launch",
        "Open the app. The commands findings, compare, mine, fit, predict and explain each have "
        "their own --help.",
    )
    parser.add_argument("file", nargs="?", help="a table or a saved analysis to start with")
    parser.add_argument(
        "--port", type=int, help="the port on this computer (default: 8501 or the next free)"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--version", action="version", version=version("contrastlens"))
    return parser


def _findings() -> ArgumentParser:
    about = "Say in a few findings what sets a class apart, or drives an amount."
    parser = _with_findings(_command("findings", "findings:run", about))
    other_side = "what marks out the rest instead, or where an amount is low"
    parser.add_argument("--other-side", action="store_true", help=other_side)
    return parser


def _compare() -> ArgumentParser:
    about = "Say how an outcome differs between two sides, why, and for whom."
    parser = _with_findings(_command("compare", "findings:compare", about))
    flags.add_sides(parser)
    return parser


def _with_findings(parser: ArgumentParser) -> ArgumentParser:
    add = parser.add_argument
    add("file")
    flags.add_question(parser, "guessed by default")
    add("-o", "--output", metavar="OUT", help="a file to write the findings to")
    add("--size", type=int, default=5, metavar="N", help="the most findings (default: 5)")
    add("--forbid", action="append", default=[], metavar="COL", help="a column to avoid")
    flags.add_allow(parser)
    flags.add_columns(parser)
    flags.add_rows(parser)
    flags.add_reading(parser)
    return parser


def _mine() -> ArgumentParser:
    parser = _command("mine", "mining:mine", "Find all minimal patterns of one class.")
    add = parser.add_argument
    add("file")
    flags.add_question(parser, "needed unless --amount or --versus is given")
    add("--split", metavar="'> 50'", help="where --amount is split (default: near its median)")
    flags.add_allow(parser)
    flags.add_output(
        parser, ".csv, .xlsx, .json, .sql, .html (a report) or .contrastlens (an analysis)"
    )
    add(
        shells.ESCAPED,
        action="store_true",
        help="in all arguments, {U+24} stands for that character",
    )

    add = parser.add_argument_group(
        "constraints", "One left out is suggested; 'none' lifts it."
    ).add_argument
    for name, (metavar, meaning) in CONSTRAINTS.items():
        add(f"--{name.replace('_', '-')}", metavar=metavar, default=SUPPRESS, help=meaning)
    add(
        "--require",
        action="append",
        default=[],
        metavar="NAME",
        help="a column or printed item to use",
    )
    add(
        "--forbid",
        action="append",
        default=[],
        metavar="NAME",
        help="a column or printed item to avoid",
    )

    add = parser.add_argument_group("findings").add_argument
    add(
        "--shortlist",
        type=int,
        nargs="?",
        const=10,
        metavar="N",
        help="give only N strong, different patterns",
    )
    add(
        "--holdout",
        type=flags.share,
        metavar="30%",
        help="keep this share of rows to test the patterns on",
    )
    add("--shuffles", type=int, metavar="N", help="count the patterns in N shuffles of the labels")
    add("--coverage", action="store_true", help="name the most used columns and the uncovered rows")
    add(
        "--count-jumping",
        action="store_true",
        help="count all patterns without exceptions, minimal or not",
    )

    add = parser.add_argument_group("search").add_argument
    add("--jobs", type=int, metavar="N", help="threads (default: all cores)")
    add("--time-limit", type=float, metavar="SECONDS")
    add("--max-patterns", type=int, metavar="N")
    add("--engine", choices=["auto", "bitset", "links"], default="auto")
    add(
        "--scheduler",
        metavar="ADDRESS",
        help="run on this Dask scheduler (needs the extra 'cluster')",
    )
    flags.add_items(parser)
    flags.add_columns(parser)
    flags.add_rows(parser)
    flags.add_reading(parser)
    return parser


def _fit() -> ArgumentParser:
    parser = _command("fit", "modelling:fit", "Fit a rule model, and print its rules.")
    add = parser.add_argument
    add("file")
    flags.add_question(parser, "needed unless --amount is given", "every class")
    add(
        "-o",
        "--output",
        required=True,
        metavar="OUT",
        help="the model as .json, or its score as .sql",
    )
    add("--max-rules", type=int, metavar="N")
    add("--compact", action="store_true", help="keep the fewest rules that are about as good")
    add(
        "--threshold", type=flags.share, metavar="P", help="predict the class from this probability"
    )
    add(
        "--evaluate",
        action="store_true",
        help="also print held-out scores beside three other models",
    )
    add("--jobs", type=int, metavar="N", help="threads (default: all cores)")
    flags.add_items(parser)
    flags.add_columns(parser)
    flags.add_rows(parser)
    flags.add_reading(parser)
    return parser


def _predict() -> ArgumentParser:
    parser = _command("predict", "scoring:predict", "Score every row of a file.")
    parser.add_argument("model")
    parser.add_argument("file")
    parser.add_argument("--explain", action="store_true", help="add each row's top three reasons")
    flags.add_output(parser, ".csv, .xlsx or .json")
    flags.add_reading(parser)
    return parser


def _explain() -> ArgumentParser:
    parser = _command(
        "explain", "scoring:explain", "Explain one row, and what would change its prediction."
    )
    parser.add_argument("model")
    parser.add_argument("file")
    parser.add_argument("--row", type=int, required=True, metavar="N", help="counted from 1")
    parser.add_argument(
        "--lock", action="append", default=[], metavar="COL", help="a column that must not change"
    )
    parser.add_argument(
        "--reach",
        metavar="VALUE",
        help="the class or amount to change to (default: another class, or the mean)",
    )
    flags.add_reading(parser)
    return parser
