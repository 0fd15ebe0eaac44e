"""A script that writes the variables of a Stata, SPSS or SAS file as lines of JSON.

The first line has the numbers of rows and columns. Unless there are too many, each further line is
one variable: its distinct values, each row's position among them, and what the file declares.
"""

import base64
import io
import json
import zipfile
from array import array
from typing import Any

import pyreadstat
from confinement import start


def main(data: bytes, settings: dict[str, Any]) -> None:
    read = getattr(pyreadstat, settings["reader"])
    options = {"output_format": "dict", "encoding": settings["encoding"]}
    formats = {}
    if data.startswith(b"PK"):  # SAS keeps value labels in a file of their own
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            data, catalog = (archive.read(name) for name in settings["members"])
        formats = pyreadstat.read_sas7bcat(io.BytesIO(catalog), **options)[1].value_labels
    about = read(io.BytesIO(data), metadataonly=True, **options)[1]
    rows = about.number_rows or 0  # some forms do not state it
    print(json.dumps({"rows": rows, "columns": about.number_columns}))
    if rows * about.number_columns > settings["most_cells"]:
        return
    columns, about = read(io.BytesIO(data), disable_datetime_conversion=True, **options)
    for name, cells in columns.items():
        positions: dict[Any, int] = {}
        # NaN is not equal to itself, and so would be distinct in every row.
        codes = array(
            "i", [positions.setdefault(it if it == it else None, len(positions)) for it in cells]
        )
        labels = formats.get(about.variable_to_label.get(name)) or about.variable_value_labels.get(
            name, {}
        )
        variable = {
            "name": name,
            "label": about.column_names_to_labels.get(name),
            "values": list(positions),
            "type": about.readstat_variable_types.get(name),
            "codes": base64.b64encode(codes.tobytes()).decode(),
            "value_labels": list(labels.items()),
            "format": about.original_variable_types.get(name) or "",
            "measure": about.variable_measure.get(name),
        }
        print(json.dumps(variable))


if __name__ == "__main__":
    main(*start())
