"""One file to a command. Each imports its stages inside itself, so that --help is quick."""
