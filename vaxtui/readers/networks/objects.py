"""What a program may give as `network=`: a graph, a table of contacts, a matrix or a path."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from vaxtui.base.limits import require_network_size
from vaxtui.errors import InputError
from vaxtui.population.network import Network
from vaxtui.readers.networks.adjacency import WIDEST_CONTACT_LIST
from vaxtui.readers.networks.assemble import assemble
from vaxtui.readers.networks.contact_list import read_contact_list
from vaxtui.readers.networks.contacts import Contacts, require_distinct
from vaxtui.readers.networks.graphs.builder import GraphBuilder
from vaxtui.readers.networks.graphs.matrix_market import matrix_contacts
from vaxtui.readers.networks.people import read_people
from vaxtui.readers.networks.read import read_network
from vaxtui.readers.networks.weights import weight_source
from vaxtui.readers.tables.table import table_of
from vaxtui.scenario.sections import Column, NetworkSettings
from vaxtui.text.cells import tidy

_WANTED = (
    "Give a networkx graph, a DataFrame, array or list with a row for each contact, a square adjacency matrix, "
    "the path of a file, or a Network."
)


def from_object(given: Any, settings: NetworkSettings) -> Network:
    """Columns, weights and groups follow the settings, as in a file."""
    if isinstance(given, Network):
        return given
    if isinstance(given, str | os.PathLike):
        return read_network(replace(settings, file=os.path.expanduser(given)))  # noqa: PTH111
    return assemble(_contacts(given, settings), read_people(settings), settings)


def _contacts(given: Any, settings: NetworkSettings) -> Contacts:
    import networkx
    from scipy.sparse import issparse

    if isinstance(given, networkx.Graph):
        return _graph_contacts(given, weight_source(settings.weight))
    if hasattr(given, "itertuples"):  # pandas is not ours to import.
        return _frame_contacts(given, settings)
    if issparse(given) or (isinstance(given, np.ndarray) and not settings.columns and _is_adjacency(given)):
        return _matrix_contacts("The matrix", range(given.shape[0]), given, settings)
    rows = given.tolist() if isinstance(given, np.ndarray) else given
    if not isinstance(rows, list | tuple) or not rows or not all(isinstance(row, list | tuple) for row in rows):
        raise InputError(f"network: can't make a network of this {type(given).__name__}. {_WANTED}")
    if len(rows[0]) > max(WIDEST_CONTACT_LIST, len(rows)) and not settings.columns:
        raise InputError(
            f"network: a table of {len(rows):,} rows and {len(rows[0]):,} columns may need transposing. {_WANTED}"
        )
    return _table_contacts("The table", None, rows, settings)


def _graph_contacts(graph: Any, weight: Column | None) -> Contacts:
    builder = GraphBuilder("The graph")
    require_network_size(len(graph), graph.number_of_edges(), builder.name)
    # Where networkx has read a file, it keeps the file's defaults apart.
    builder.nodes.defaults.update(_texts(graph.graph.get("node_default", {})))
    builder.edges.defaults.update(_texts(graph.graph.get("edge_default", {})))
    for node, values in graph.nodes(data=True):
        builder.add_node(node, _texts(values))
    for one, other, values in graph.edges(data=True):
        builder.add_edge(one, other, _texts(values))
    return builder.contacts(weight)


def _frame_contacts(frame: Any, settings: NetworkSettings) -> Contacts:
    name, columns = "The DataFrame", list(frame.columns)
    if not settings.columns and set(map(str, frame.index)) == set(map(str, columns)) and frame.shape[0] == len(columns):
        by_name = {str(row): at for at, row in enumerate(frame.index)}
        square = np.array(frame.to_numpy()[[by_name[str(column)] for column in columns]].tolist())
        if _is_adjacency(square) or (_is_numeric(square) and columns != list(range(len(columns)))):
            return _matrix_contacts(name, columns, square, settings)
    header = None if columns == list(range(len(columns))) else list(map(str, columns))
    cells = frame.astype(object).where(frame.notna(), None)
    return _table_contacts(name, header, list(cells.itertuples(index=False, name=None)), settings)


def _is_adjacency(array: np.ndarray) -> bool:
    """A few contacts can make a square too, but hardly one that is symmetric or has nothing on its diagonal."""
    if array.ndim != 2 or array.shape[0] != array.shape[1] or not _is_numeric(array):
        return False
    return (
        len(array) > WIDEST_CONTACT_LIST or not array.diagonal().any() or (len(array) > 2 and (array == array.T).all())
    )


def _is_numeric(array: np.ndarray) -> bool:
    return array.dtype.kind in "biuf"


def _matrix_contacts(name: str, people: Iterable[Any], square: Any, settings: NetworkSettings) -> Contacts:
    if square.shape != (square.shape[0],) * 2:
        raise InputError(f"network: a sparse matrix must be square, not {square.shape}. {_WANTED}")
    require_network_size(square.shape[0], 0, name)
    ids = [tidy(str(person)) for person in people]
    require_distinct(ids, name)
    contacts = matrix_contacts(name, ids, square, weight_source(settings.weight))
    contacts.notes.append(f"{name} is read as an adjacency matrix, in which any entry but 0 is a contact.")
    return contacts


def _table_contacts(
    name: str, header: list[str] | None, rows: Sequence[Sequence[Any]], settings: NetworkSettings
) -> Contacts:
    if any(isinstance(cell, dict) for row in rows[:1] for cell in row):
        raise InputError("network: for edges with dictionaries of attributes, give the networkx graph itself.")
    require_network_size(0, len(rows), name)
    return read_contact_list(table_of(name, header, (map(_cell, row) for row in rows)), settings)


def _cell(value: Any) -> str:
    """Beside a fraction or a gap, numpy and pandas turn the id 7 into 7.0."""
    is_whole = isinstance(value, Real) and not isinstance(value, int) and float(value).is_integer()
    return str(int(value)) if is_whole else _text(value)


def _texts(values: Mapping[Any, Any]) -> list[tuple[str, str]]:
    return [(str(key), _text(value)) for key, value in values.items() if key != "viz"]


def _text(value: Any) -> str:
    is_missing = value is None or (isinstance(value, float | np.floating) and np.isnan(value))
    return "" if is_missing else str(value)
