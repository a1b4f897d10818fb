from crawlerlab.cli import main

main()
