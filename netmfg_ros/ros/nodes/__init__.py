"""One node per module. Each decodes, calls a plain object and encodes."""
