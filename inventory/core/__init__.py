"""The regional inventory's arithmetic. Nothing here imports Django."""
