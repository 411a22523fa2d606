"""The subcommands that run an instance, or look after it."""
