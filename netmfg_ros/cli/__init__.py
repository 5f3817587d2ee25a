"""The `netmfg` command. Each module here is one thin subcommand."""
