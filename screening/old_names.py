"""Names from release 1.0 that older programs may still use. `aer.renames` reads this table."""

OLD_NAMES = {
    "screening.typed": "screening.typed_worksheet",
}
