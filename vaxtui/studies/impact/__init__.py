"""The `impact` order: one ranking over everybody, by the harm that a dose prevents."""
