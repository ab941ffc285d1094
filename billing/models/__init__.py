from billing.models.deposits import Deposit, Item, Match, Placement, PlacementKind, Stage
from billing.models.notices import Notice

__all__ = ["Deposit", "Item", "Match", "Notice", "Placement", "PlacementKind", "Stage"]
