"""A table as CSV that a spreadsheet opens safely."""

import codecs
import csv
import io
import json
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from typing import IO, Any

from seeker.store.ledger import storable
from seeker.store.queries import Block

_FORMULA = re.compile(r"[\t\r]|\s*(?![+-]\d+(\.\d+)?\Z)[=+\-@]")


def csv_text(blocks: Iterable[Block], *, verbatim: bool = False) -> Iterator[str]:
    """The table in pieces. Unless verbatim, text that looks like a formula gets an apostrophe."""

    def cell(value: Any) -> Any:
        if isinstance(value, list | dict):
            return json.dumps(value, ensure_ascii=False)
        return (
            f"'{value}"
            if isinstance(value, str) and not verbatim and _FORMULA.match(value)
            else value
        )

    for position, block in enumerate(blocks):
        piece = io.StringIO()
        writer = csv.writer(piece)
        if position == 0:
            writer.writerow(map(cell, block))
        columns = (x if set(map(type, x)) <= {int, float} else map(cell, x) for x in block.values())
        writer.writerows(zip(*columns, strict=True))
        yield storable(piece.getvalue())


def write_csv(file: IO[bytes], blocks: Iterable[Block], *, verbatim: bool = False) -> None:
    """UTF-8. Excel needs a byte-order mark to see that, which plain ASCII can do without."""
    plain = True
    with tempfile.TemporaryFile() as body:
        for piece in csv_text(blocks, verbatim=verbatim):
            plain &= piece.isascii()
            body.write(piece.encode())
        body.seek(0)
        file.write(b"" if plain else codecs.BOM_UTF8)
        shutil.copyfileobj(body, file)
