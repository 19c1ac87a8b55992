from twoitem.cli import main

main(prog_name="twoitem")
