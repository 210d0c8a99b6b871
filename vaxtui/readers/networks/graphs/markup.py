"""GraphML and GEXF, of any version. Directions, times and looks are passed over."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError, XMLParser

from vaxtui.base.progress import report
from vaxtui.errors import InputError
from vaxtui.readers.networks.contacts import Contacts
from vaxtui.readers.networks.graphs.builder import PARSING_SHARE, GraphBuilder, Malformed, require_room
from vaxtui.readers.networks.weights import ENTRIES
from vaxtui.readers.tables.source import Source, complaint
from vaxtui.scenario.sections import Column
from vaxtui.text.cells import folded, is_missing

_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
_PIECE = 2**20
_BOOLEANS = {"true": "True", "1": "True", "false": "False", "0": "False"}
_WHOLE_TYPES = frozenset({"int", "integer", "long", "short", "byte", "biginteger"})
_REAL_TYPES = frozenset({"float", "double", "bigdecimal"})


class _Key(NamedTuple):
    """The declaration of an attribute."""

    name: str
    type: str = "string"

    def value(self, text: str | None) -> str:
        """One spelling for each value of the type. What doesn't fit the type stays as it is."""
        text = (text or "").strip()
        if self.type == "boolean":
            return _BOOLEANS.get(text.lower(), text)
        if self.type not in _WHOLE_TYPES and self.type not in _REAL_TYPES:
            return text
        try:
            return "" if is_missing(text) else str(int(text) if self.type in _WHOLE_TYPES else float(text))
        except ValueError:
            return text


def read_graphml(source: Source, weight: Column | None) -> Contacts:
    root = _root(source)
    graph = _only_graph(root, source)
    builder = GraphBuilder(source.name, len(graph))
    if graph.find("hyperedge") is not None:
        raise InputError(f"{source.name} has hyperedges, and a contact is between two people. Export them as edges.")
    keys = {}
    for element in root.findall("key"):
        key = _Key(element.get("attr.name") or element.get("id", ""), element.get("attr.type", "string"))
        keys[element.get("id", "")] = key
        if (default := element.find("default")) is not None:
            for domain, values in (("node", builder.nodes), ("edge", builder.edges)):
                if element.get("for", "all") in (domain, "all"):
                    values.defaults[key.name] = key.value(default.text)
    for node in graph.iterfind("node"):
        builder.add_node(_required(node, "id"), _graphml_values(node, keys))
    for edge in graph.iterfind("edge"):
        builder.add_edge(_required(edge, "source"), _required(edge, "target"), _graphml_values(edge, keys))
    return builder.contacts(weight)


def read_gexf(source: Source, weight: Column | None) -> Contacts:
    graph = _only_graph(_root(source), source)
    builder = GraphBuilder(source.name, sum(map(len, graph)))
    keys: dict[str, dict[str, _Key]] = {"node": {}, "edge": {}}
    for domain, values in (("node", builder.nodes), ("edge", builder.edges)):
        for element in graph.iterfind(f"attributes[@class='{domain}']/attribute"):
            key = _Key(element.get("title") or element.get("id", ""), element.get("type", "string"))
            keys[domain][element.get("id", "")] = key
            if (default := element.find("default")) is not None:
                values.defaults[key.name] = key.value(default.text)
    for node in graph.iterfind(".//nodes/node"):
        builder.add_node(_required(node, "id"), _gexf_values(node, keys["node"], _Key("label"), _Key("pid")))
    for edge in graph.iterfind(".//edges/edge"):
        named = _gexf_values(edge, keys["edge"], _Key(ENTRIES, "double"))
        builder.add_edge(_required(edge, "source"), _required(edge, "target"), named)
    # Gephi leaves out a weight of 1, which is the format's default.
    for name in builder.edges.by_name:
        if folded(name) == ENTRIES:
            builder.edges.defaults.setdefault(name, "1.0")
    contacts = builder.contacts(weight)
    if "pid" in contacts.attributes or graph.find(".//node/nodes/node") is not None:
        contacts.notes.append(f"{source.name} has nodes inside nodes. The outer ones count as people too.")
    return contacts


def _root(source: Source) -> Element:
    """The document, with the format's own namespace taken off its tags."""
    text = source.text
    if "<!ENTITY" in text:
        raise InputError(f"{source.name} declares XML entities, which can unpack to any size. Export it without them.")
    require_room(source, text.count("<node "), text.count("<edge "))
    text, parser = _DECLARATION.sub("", text, count=1), XMLParser()
    try:
        # In pieces, as no other thread runs during one.
        for start in range(0, len(text), _PIECE):
            report(PARSING_SHARE * start / len(text))
            parser.feed(text[start : start + _PIECE])
        root: Element = parser.close()
    except (ParseError, ValueError) as error:
        raise Malformed(complaint(error)) from error
    namespace = root.tag[: root.tag.find("}") + 1]
    for element in root.iter():
        element.tag = element.tag.removeprefix(namespace)
    return root


def _only_graph(root: Element, source: Source) -> Element:
    graph = root.find("graph")
    if graph is None:
        raise Malformed("it has no graph")
    if len(root.findall(".//graph")) > 1:
        raise InputError(f"{source.name} holds several graphs, or graphs inside nodes. Export one flat graph.")
    return graph


def _required(element: Element, name: str) -> str:
    if (value := element.get(name)) is None:
        raise Malformed(f"one of its {element.tag}s has no {name}")
    return value


def _graphml_values(owner: Element, keys: Mapping[str, _Key]) -> Iterator[tuple[str, str]]:
    for data in owner.findall("data"):
        if len(data):
            yield from _drawn_values(data)
        else:
            key = keys.get(data.get("key", "")) or _Key(data.get("key", ""))
            yield key.name, key.value(data.text)


def _drawn_values(data: Element) -> Iterator[tuple[str, str]]:
    """In yEd, people mark groups by a node's shape or its label."""
    for path, name in (("{*}GenericNode", "configuration"), ("*/{*}Shape", "type")):
        if (shape := data.find(path)) is not None:
            yield "shape_type", shape.get(name, "")
    for path in ("*/{*}NodeLabel", "*/{*}EdgeLabel"):
        if (label := data.find(path)) is not None:
            yield "label", label.text or ""


def _gexf_values(owner: Element, keys: Mapping[str, _Key], *built_in: _Key) -> Iterator[tuple[str, str]]:
    own = {key.name: key.value(owner.get(key.name)) for key in built_in if key.name in owner.attrib}
    for element in owner.iterfind("attvalues/attvalue"):
        declared = element.get("for", element.get("id", ""))  # Version 1.0 says id.
        key = keys.get(declared) or _Key(declared)
        if key.name not in own:
            yield key.name, key.value(element.get("value"))
    yield from own.items()
