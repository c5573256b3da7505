from portapp.cli import main

main()
