from georoute.cli.main import main

main()
