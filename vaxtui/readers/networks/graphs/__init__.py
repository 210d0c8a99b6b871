"""The formats made for graphs: GraphML, GEXF, GML, Pajek and Matrix Market."""
