"""The immutable contact network: what it is, how it is generated, and how it is described."""
