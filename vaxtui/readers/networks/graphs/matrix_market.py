"""Matrix Market, through scipy. It reads 0,5 and 0.0.5 as 0 without a word, so every line is checked first."""

import io
import re
from typing import Any

import numpy as np

from vaxtui.base.limits import require_network_size
from vaxtui.errors import InputError
from vaxtui.readers.networks.contacts import Contacts, numbered_ids
from vaxtui.readers.networks.graphs.builder import Malformed
from vaxtui.readers.networks.weights import BY_ENTRY, weigh_by_entries
from vaxtui.readers.tables.numbers import LARGEST
from vaxtui.readers.tables.source import Source, complaint
from vaxtui.scenario.sections import Column
from vaxtui.text.cells import shown

_COMMENT = re.compile(r"(?m)^[ \t]*%.*")
_NUMBER = r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?"
_BAD_LINE = {
    "coordinate": re.compile(rf"(?m)^(?![ \t]*+(?:[0-9]++[ \t]++[0-9]++(?:[ \t]++{_NUMBER})*+)?[ \t]*+$).+"),
    "array": re.compile(rf"(?m)^(?![ \t]*+(?:{_NUMBER}(?:[ \t]++{_NUMBER})?)?[ \t]*+$).+"),
}
_FIRST_ENTRY = re.compile(r"\s*\S.*\n\s*(.*)")


def read_matrix_market(source: Source, weight: Column | None) -> Contacts:
    from scipy.io import mminfo, mmread

    banner, _, body = source.text.lstrip().partition("\n")
    kind, body = banner.lower().partition("matrixmarket")[2].split(), _COMMENT.sub("", body)
    if stray := _BAD_LINE["array" if "array" in kind else "coordinate"].search(body):
        line = body.count("\n", 0, stray.start()) + 2
        raise InputError(
            f"{source.name}, line {line}: Matrix Market has only numbers, with decimal points, between spaces, "
            f"and whole ones for rows and columns; not {shown(stray[0])}."
        )
    first_entry = _FIRST_ENTRY.match(body)
    has_values = first_entry is not None and len(first_entry[1].split()) > 2
    if weight is not None and ("complex" in kind or ("pattern" in kind and not has_values)):
        raise InputError(f"network.weight: {source.name} has no real numbers as entries. Leave the weight out.")
    # Published files hold fractions under "integer", and values under "pattern".
    read_as_real = ("integer", "unsigned-integer") if weight is None else ("integer", "unsigned-integer", "pattern")
    banner = " ".join("real" if word in read_as_real else word for word in kind)
    data = f"%%MatrixMarket {banner}\n{body.replace('+', '')}\n".encode()
    try:
        people, columns, entries, layout, _, symmetry = mminfo(io.BytesIO(data))
        if people != columns or not people:
            raise InputError(f"{source.name} is a {people:,} by {columns:,} matrix; a network needs a square one.")
        require_network_size(people, people**2 if layout == "array" else entries, source.name)
        matrix = mmread(io.BytesIO(data))
    except InputError:
        raise
    except (ValueError, OverflowError, RuntimeError) as error:
        raise Malformed(complaint(error)) from error
    # scipy mirrors a symmetric file, which lists each contact only once.
    contacts = matrix_contacts(source.name, numbered_ids(people), matrix, weight, is_mirrored=symmetry != "general")
    if "pattern" in kind and has_values:
        contacts.measures = [BY_ENTRY]
    contacts.is_numbered = True
    return contacts


def matrix_contacts(
    name: str, ids: list[str], square: Any, weight: Column | None, *, is_mirrored: bool = False
) -> Contacts:
    """Of a numpy or scipy matrix. Any entry but 0 is a contact."""
    from scipy.sparse import coo_array

    matrix = coo_array(square)
    is_listed = (matrix.data != 0) & ((matrix.row >= matrix.col) | (not is_mirrored))
    values = matrix.data[is_listed].real.astype(float)
    contacts = Contacts(name, ids, matrix.row[is_listed], matrix.col[is_listed])
    is_sound = (values >= 0) & (values <= (np.inf if weight is None else LARGEST))
    if len(bad := np.flatnonzero(~is_sound)):
        raise InputError(
            f"{contacts.place_of_edge(bad[0])}: {values[bad[0]]:g} is negative, unknown or too large. "
            "Write a positive number for a contact, and 0 for none."
        )
    weigh_by_entries(contacts, weight, lambda: values, np.unique(values)[:2].tolist())
    return contacts
