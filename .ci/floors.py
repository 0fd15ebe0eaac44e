"""Print each dependency pinned to its lower bound in pyproject.toml, as constraints for pip."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["cluster"]:
    floor = re.match(r"([\w-]+)(?:\[\w+\])?>=([\d.]+)", requirement)
    if not floor:
        raise SystemExit(f"{requirement} has no lower bound.")
    print(f"{floor[1]}=={floor[2]}")
