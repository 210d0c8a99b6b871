"""`python -m vaxtui` is the command `vaxtui`."""

from vaxtui.cli.main import main

main()
