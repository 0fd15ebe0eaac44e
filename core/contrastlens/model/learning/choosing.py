"""The few rules that do the most together.

L1 tends to spread one effect over several near-duplicates, and a penalty that leaves few rules
also shrinks them too far. So each size is chosen anew, among the rules that any penalty let in.
What adding or swapping a rule gains, once the others have made room, is read off a quadratic.
"""

from collections.abc import Iterator

import numpy as np

from contrastlens.model.scorecard import Codes, Floats


def best_subsets(hessian: Floats, pull: Floats, least: float) -> Iterator[tuple[Codes, Floats]]:
    """For 0, 1, ... rules, those that gain most of ``pull @ w - w @ hessian @ w / 2``, and w.

    It ends when no further rule with a positive weight gains more than ``least``.
    """
    chosen = np.empty(0, np.intp)
    while True:
        rows = hessian[chosen]
        inverse = np.linalg.inv(rows[:, chosen])
        weights, follows, own = inverse @ pull[chosen], inverse @ rows, inverse.diagonal()
        # What is left of each other rule's pull and curvature, beside the chosen ones.
        left, room = pull - weights @ rows, hessian.diagonal() - (rows * follows).sum(axis=0)
        room[chosen] = np.inf
        freed = follows / own[:, None]
        swaps = (left + freed * weights[:, None]).clip(0) ** 2 / (room + freed * follows)
        swaps -= (weights**2 / own)[:, None]
        if swaps.max(initial=0) / 2 > least:
            out, new = np.unravel_index(swaps.argmax(), swaps.shape)
            chosen = np.append(np.delete(chosen, out), new)
            continue
        yield chosen, weights.clip(0)
        gains = left.clip(0) ** 2 / room
        if gains.max(initial=0) / 2 <= least:
            return
        chosen = np.append(chosen, gains.argmax())
