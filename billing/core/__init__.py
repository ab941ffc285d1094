"""Reading a bank file, and choosing the bills that a check pays. No Django."""
