"""An invented district, for trying the product out."""
