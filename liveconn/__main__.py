from liveconn.cli.app import main

main()
