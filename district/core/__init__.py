"""What new rates and factors would change, and whether they can be published. No Django."""
