"""The operations, each beside what it takes and gives. They only parse and render."""
