"""How the disease passes from person to person, and its R0."""
