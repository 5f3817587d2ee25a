"""The `camps` rule where cells hold only so many robots."""
