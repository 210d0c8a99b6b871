"""Typed, frozen settings and their TOML."""
