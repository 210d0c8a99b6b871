"""A file in one of the formats made for graphs.

networkx's readers convert every attribute and time, and so refuse valid files for values that we never use.
"""

from vaxtui.errors import InputError
from vaxtui.readers.networks.contacts import Contacts
from vaxtui.readers.networks.formats import Format
from vaxtui.readers.networks.graphs.builder import Malformed
from vaxtui.readers.networks.graphs.gml import read_gml
from vaxtui.readers.networks.graphs.markup import read_gexf, read_graphml
from vaxtui.readers.networks.graphs.matrix_market import read_matrix_market
from vaxtui.readers.networks.graphs.pajek import read_pajek
from vaxtui.readers.tables.source import Source
from vaxtui.scenario.sections import Column

_READERS = {
    Format.GRAPHML: read_graphml,
    Format.GEXF: read_gexf,
    Format.GML: read_gml,
    Format.PAJEK: read_pajek,
    Format.MATRIX_MARKET: read_matrix_market,
}


def read_graph_file(source: Source, kind: Format, weight: Column | None = None) -> Contacts:
    try:
        return _READERS[kind](source, weight)
    except Malformed as problem:
        raise InputError(f"{source.name} is not valid {kind.value}: {problem}. Mend it or export it again.") from None
