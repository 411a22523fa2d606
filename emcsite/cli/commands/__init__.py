"""The subcommands: each has `add_arguments` and `run`."""
