"""The public lookup: accepted emissions, for anyone, once an administrator turns it on."""
