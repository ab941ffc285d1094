"""Names from release 1.0 that older programs may still use. `aer.renames` reads this table."""

OLD_NAMES = {
    "inventory.changes:Overtaken": "inventory.changes:ChangedSinceSeen",
    "inventory.core.grids:Grid": "inventory.core.grids:StudyTable",
}
