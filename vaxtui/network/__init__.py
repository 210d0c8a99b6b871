"""The immutable contact network: generate, read, write, describe."""
