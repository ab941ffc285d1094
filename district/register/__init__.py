"""What happens to a facility over the years: exemptions, closings, sales and merges."""
