"""What a fleet is: its arena, bodies and margins, and the file that describes them."""
