"""The subcommands that need a simulated plant."""
