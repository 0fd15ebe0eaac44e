"""Categories, whose spellings are merged where they differ only by case or spacing."""

from contrastlens.schema.kinds.base import Categorical


class Text(Categorical):
    name, turn = "text", 50
    meaning = "categories in no order"


KIND = Text()
