"""What every package uses: errors, array types, safe files, signals and optional extras."""
