"""The SB 700 worksheet's arithmetic. Nothing here imports Django."""
