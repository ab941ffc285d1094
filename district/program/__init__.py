"""The agency, its reporting years, and the checklist that leads a new district to them."""
