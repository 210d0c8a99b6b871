"""GML: nested lists of keys and values."""

import html
import re
from collections.abc import Iterator

from vaxtui.base.progress import MANY, report
from vaxtui.errors import InputError
from vaxtui.readers.networks.contacts import Contacts
from vaxtui.readers.networks.graphs.builder import PARSING_SHARE, GraphBuilder, Malformed, require_room
from vaxtui.readers.tables.source import Source
from vaxtui.scenario.sections import Column
from vaxtui.text.cells import shown

Entries = list[tuple[str, "str | Entries"]]

_TOKEN = re.compile(r'#.*|"[^"]*"|[\[\]"]|[^\s\[\]"#]+')
_KEY = re.compile(r"[A-Za-z_][\w.]*")
_WHOLE = re.compile(r"[+-]?(0|[1-9][0-9]{0,99})")  # 007 is an id, not the number 7.
_REAL = re.compile(r"[+-]?([0-9]+\.[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_ENTITY = re.compile(r"&(\w+|#[0-9]{1,7}|#x[0-9A-Fa-f]{1,6});")


def read_gml(source: Source, weight: Column | None) -> Contacts:
    require_room(source, source.text.count("node ["), source.text.count("edge ["))
    graphs = list(_lists(_parse(source.text), "graph"))
    if not graphs:
        raise Malformed("it has no graph")
    if len(graphs) > 1:
        raise InputError(f"{source.name} holds several graphs. Export one flat graph.")
    builder = GraphBuilder(source.name, len(graphs[0]))
    for node in _lists(graphs[0], "node"):
        # A node without edges needs no id.
        person = _first(node, "id") or _first(node, "label")
        if not person or person in builder.positions:
            raise Malformed(f"two nodes have the id {shown(person)}" if person else "a node has no id")
        builder.add_node(person, _plain_values(node, "id"))
    for edge in _lists(graphs[0], "edge"):
        one, other = _end(edge, "source", builder), _end(edge, "target", builder)
        builder.add_edge(one, other, _plain_values(edge, "source", "target"))
    labels = {at: label for at, label in builder.nodes.by_name.get("label", {}).items() if label}
    if len(set(labels.values())) == len(builder.positions):
        return builder.contacts(weight, labels)
    contacts = builder.contacts(weight)
    if labels:
        contacts.notes.append(f"{source.name}: labels are missing or repeated, so people go by their id.")
    return contacts


def _parse(text: str) -> Entries:
    open_lists: list[Entries] = [[]]
    key = None
    for number, found in enumerate(_TOKEN.finditer(text)):
        if not number % MANY:
            report(PARSING_SHARE * found.start() / len(text))
        token = found[0]
        if token.startswith("#"):
            continue
        if key is None and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token
        elif key is None or token in ("]", '"'):
            line = text.count("\n", 0, found.start()) + 1
            raise Malformed(f"line {line} has {shown(token)} where a {'key' if key is None else 'value'} belongs")
        elif token == "[":
            inner: Entries = []
            open_lists[-1].append((key, inner))
            open_lists.append(inner)
            key = None
        else:
            open_lists[-1].append((key, _value(token)))
            key = None
    if key is not None or len(open_lists) > 1:
        raise Malformed("it ends too soon")
    return open_lists[0]


def _value(token: str) -> str:
    if token.startswith('"'):
        one_line = " ".join(line.strip() for line in token[1:-1].split("\n"))
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), one_line)
    if _WHOLE.fullmatch(token):
        return str(int(token))
    if _REAL.fullmatch(token):
        return str(float(token))
    return "" if token in ("NAN", "NaN") else token


def _lists(entries: Entries, wanted: str) -> Iterator[Entries]:
    return (value for key, value in entries if key == wanted and isinstance(value, list))


def _plain_values(entries: Entries, *left_out: str) -> Iterator[tuple[str, str]]:
    return ((key, value) for key, value in entries if isinstance(value, str) and key not in left_out)


def _first(entries: Entries, wanted: str) -> str:
    return next((value for key, value in _plain_values(entries) if key == wanted), "")


def _end(edge: Entries, end: str, builder: GraphBuilder) -> str:
    if (person := _first(edge, end)) not in builder.positions:
        raise Malformed(
            f"an edge has the {end} {shown(person)}, which is no node" if person else f"an edge has no {end}"
        )
    return person
