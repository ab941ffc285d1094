"""Reading herd files. Nothing here knows of Django or the database."""

from herds.core.reader import read_herds
from herds.core.records import DAIRY_CLASSES, Equipment, Farm, HerdClass, HerdFile, IdKind

__all__ = ["DAIRY_CLASSES", "Equipment", "Farm", "HerdClass", "HerdFile", "IdKind", "read_herds"]
