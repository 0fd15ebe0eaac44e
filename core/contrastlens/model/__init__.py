"""The rule model: fitting, explaining, evaluating and saving it."""
