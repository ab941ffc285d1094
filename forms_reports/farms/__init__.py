"""One person's many farms: their table, and starting, marking ready or signing several at once."""
