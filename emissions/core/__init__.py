"""A report as plain data, and its pounds. No Django, no clock and no queries."""
