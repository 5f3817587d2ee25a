"""How agents talk: packets to the inboxes of those in range, and policies on request."""
