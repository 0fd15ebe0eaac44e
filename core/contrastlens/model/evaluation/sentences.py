"""How good a model is, in words that need no statistics. They quote the data: show them as text."""

import math

import numpy as np

from contrastlens.evidence.prices import pays
from contrastlens.model.evaluation.held_out import AmountEvaluation
from contrastlens.model.evaluation.results import Evaluation, Tested
from contrastlens.names import REAL_NAMES, PlainNames
from contrastlens.wording import percent, plural

_PLAINLY_GOOD = 0.9  # an AUC that even a tiny table vouches for
_CLEARLY_BETTER = 0.01  # in AUC, or as a share of the error
_NO_GAIN = 0.005  # in the share of the class that is found, or of the rows that are right


def quality_sentence(
    evaluation: Tested,
    size: int | None = None,
    threshold: float | None = None,
    names: PlainNames = REAL_NAMES,
) -> str:
    """As in "Of 100 rows that it flags, 55 are churners"."""
    if isinstance(evaluation, AmountEvaluation):
        return _error_sentence(evaluation, size)
    counts, positive = evaluation.confusion(size, threshold).to_numpy(), evaluation.classes.positive
    shares = counts.sum(axis=1) / counts.sum()
    if positive is None:
        return (
            f"It names the right class for {percent(counts.trace() / counts.sum())} of the rows; "
            f"always naming the largest class gets {percent(shares.max())}."
        )
    hits, flagged = counts[positive, positive], counts[:, positive].sum()
    members, overall = class_words(evaluation, names), percent(shares[positive])
    if not _beats_chance(evaluation, size):
        return f"On rows that it has not seen, it finds {members} no better than chance would."
    if not flagged:
        return f"At this threshold it flags no row, and so finds none of the {members}."
    return (
        f"Of 100 rows that it flags, {percent(hits / flagged).removesuffix('%')} are {members}, "
        f"against {overall.removesuffix('%')} of 100 overall. It finds "
        f"{percent(hits / counts[positive].sum())} of all {members}."
    )


def doubt_sentence(evaluation: Tested, size: int | None = None) -> str | None:
    """A warning to stand beside a row's reasons, if the model has failed its test."""
    if _beats_chance(evaluation, size):
        return None
    plainly = "guessing the mean" if isinstance(evaluation, AmountEvaluation) else "chance"
    return (
        f"On rows that it has not seen, this model does no better than {plainly}. "
        "Do not rely on it."
    )


def gain_sentence(
    evaluation: Tested,
    size: int,
    n_full: int,
    threshold: float | None = None,
    names: PlainNames = REAL_NAMES,
) -> str:
    """What the full model, of ``n_full`` rules, would add to the one of at most ``size``."""
    small, full = (evaluation.measure(cap, threshold) for cap in (size, None))
    opening = f"The full model, with {plural(n_full, 'rule')},"
    if isinstance(evaluation, AmountEvaluation):
        if full["mae"] > (1 - _CLEARLY_BETTER) * small["mae"]:
            return f"{opening} would do little or no better."
        errors = _error(evaluation, None), _error(evaluation, size)
        return f"{opening} would be off by {errors[0]} in place of {errors[1]}."
    areas = f"(AUC {full['auc']:.3f} against {small['auc']:.3f})"
    if evaluation.classes.positive is None:
        before, after = small["accuracy"], full["accuracy"]
        gain = f"would be right for {percent(after)} of the rows, not {percent(before)}"
    else:
        flagged = evaluation.flagged(size, threshold)
        curves = (evaluation.gains(cap) for cap in (size, None))
        before, after = (float(np.interp(flagged, it["flagged"], it["found"])) for it in curves)
        gain = (
            f"would find {percent(after)} of the {class_words(evaluation, names)} among as many "
            f"flagged rows, not {percent(before)}"
        )
    if after - before < _NO_GAIN or percent(after) == percent(before):
        ranks_better = full["auc"] - small["auc"] > _CLEARLY_BETTER
        gain = "would rank the rows better" if ranks_better else "would do little or no better"
    return f"{opening} {gain} {areas}."


def cost_sentence(
    evaluation: Evaluation, size: int, threshold: float | None, missed: float, false_alarm: float
) -> str:
    """What the mistakes cost with the model, and by the cheaper way of doing without it."""
    counts, positive = (
        evaluation.confusion(size, threshold).to_numpy(),
        evaluation.classes.scored[0],
    )
    counts, other = counts * 100 / counts.sum(), 1 - positive
    own = missed * counts[positive, other] + false_alarm * counts[other, positive]
    plain, which = min(
        (missed * counts[positive].sum(), "no"), (false_alarm * counts[other].sum(), "every")
    )
    return (
        f"On held-out rows, its mistakes cost {_amount(own)} for every 100 rows. Flagging {which} "
        f"row would cost {_amount(plain)}."
    )


def class_words(evaluation: Evaluation, names: PlainNames) -> str:
    """The rows of the class of interest, as a plural noun."""
    classes = evaluation.classes
    return names.target or f"“{classes.names[classes.scored[0]]}” rows"


def _amount(cost: float) -> str:
    return f"{cost:,.0f}" if cost >= 10 else f"{cost:.2g}"


def _error(evaluation: AmountEvaluation, size: int | None) -> str:
    return evaluation.outcome.text(evaluation.measure(size)["mae"], rough=True)


def _error_sentence(evaluation: AmountEvaluation, size: int | None) -> str:
    own, guess = (_error(evaluation, it) for it in (size, 0))
    opening = f"On rows that it has not seen, it is off by {own} on average"
    if not _beats_chance(evaluation, size):
        return f"{opening}, which is not clearly better than guessing the mean ({guess})."
    return f"{opening}; guessing the mean is off by {guess}."


def _beats_chance(evaluation: Tested, size: int | None) -> bool:
    if isinstance(evaluation, AmountEvaluation):
        own, guess = (evaluation.measure(it)["rmse"] for it in (size, 0))
        return own < guess and (not own or pays(evaluation.n_independent * math.log(guess / own)))
    if evaluation.classes.positive is None:
        return True
    rows = evaluation.confusion(size).to_numpy().sum(axis=1)
    share = rows[0] / rows.sum()  # of either of the two classes
    auc = evaluation.measure(size)["auc"]
    gain = 6 * evaluation.n_independent * share * (1 - share) * (auc - 0.5) ** 2  # z squared / 2
    return bool(auc > 0.5 and pays(gain)) or auc > _PLAINLY_GOOD
