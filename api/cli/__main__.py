from cradlegraph.api.cli.main import main

main()
