"""Dates in each language's own words; numbers and typed dates as on the forms, in all."""
