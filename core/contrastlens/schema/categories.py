"""Columns of text: which cells are one value."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from contrastlens.notes import Notes, Remedy
from contrastlens.schema.spelling import are_booleans, fold, truth_of
from contrastlens.schema.strays import PROBE
from contrastlens.wording import listed, quote, quoted

_CODE_LENGTH = 2  # up to here, case may carry meaning: alleles A and a, units mA and MA


def are_all_apart(texts: pa.Array) -> bool:
    """Whether many texts surely have no spellings to merge or point out, as ids have none."""
    if len(texts) < PROBE or pc.ascii_is_printable(texts).false_count:
        return False
    bare = pc.ascii_rtrim(pc.replace_substring(pc.ascii_lower(texts), " ", ""), ".")
    return len(bare.unique()) == len(texts)


def case_is_all_there_is(values: Sequence[str]) -> bool:
    """Whether merging would leave nothing of short codes, as with the genotypes AA, Aa and aa."""
    return (
        1 < len(values) <= 2**_CODE_LENGTH
        and len({fold(value) for value in values}) == 1
        and len(values[0]) <= _CODE_LENGTH
        and truth_of(values[0]) is None
    )


def merge_spellings(column: str, counts: Counter[str], notes: Notes) -> dict[str, str]:
    """Map the rarer spellings of each value to its commonest one."""
    is_boolean = are_booleans(counts)
    key: Callable[[str], Hashable] = truth_of if is_boolean else fold
    if len(set(map(key, counts))) == len(counts):
        return {}
    groups = defaultdict(list)
    for value, _ in counts.most_common():
        groups[key(value)].append(value)
    merged = [group for group in groups.values() if len(group) > 1]
    merges = listed([f"{quoted(rare)} into {quote(common)}" for common, *rare in merged], most=6)
    notes.about(
        column,
        f"merged {merges}; to keep them apart, set the column's type to code.",
        warn=not is_boolean and any(len(group[0]) <= _CODE_LENGTH for group in merged),
        remedy=Remedy.reading("Keep them apart", column_types={column: "code"}),
    )
    return {value: common for common, *rare in merged for value in rare}


def note_lookalikes(column: str, values: Collection[str], notes: Notes) -> None:
    """Point out values that differ by a final full stop. They may be two, so both stay."""
    for value in values:
        if value.endswith(".") and value[:-1] in values:
            clause = (
                f"{quoted([value[:-1], value])} are two values; if they are one, mend the file."
            )
            notes.about(column, clause, warn=True)
            return


def note_respelled(column: str, changes: Mapping[str, str], notes: Notes) -> None:
    if changes:
        merges = listed(
            [f"{quote(value)} as {quote(match)}" for value, match in changes.items()], most=6
        )
        notes.about(column, f"read {merges}, as the model spells it.")
