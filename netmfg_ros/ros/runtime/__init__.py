"""What every node needs: parameters, transport, diagnostics, spinning and an orderly end."""
