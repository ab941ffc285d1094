"""A bank file, from its preview to the ledger, and back if it was wrong."""
