"""The public tables of codes, factors, rates and due dates."""
