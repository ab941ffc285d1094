"""Numbers, files and citations for every app's arithmetic. Nothing here imports Django."""
