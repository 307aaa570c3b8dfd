from compas_stm.cli import main

main()
