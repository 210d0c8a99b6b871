from vaxtui.cli.main import main

main()
