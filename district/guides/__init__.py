"""The manual in `docs/`, shown on the site."""
