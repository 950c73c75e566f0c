"""Strong-scaling studies: the modules of tools/scaling."""
