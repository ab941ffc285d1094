"""Reading a sheet of permitted devices, and counting IDs on. Nothing here knows of Django."""
