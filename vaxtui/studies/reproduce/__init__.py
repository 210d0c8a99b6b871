"""The experiments of Santini (2020), and a computed verdict on each of its claims."""
