"""The experiments of the BULINC paper, rerun with the code that settles real rounds."""
