from herds.core.records import HerdClass
from herds.core.water_board import lines_of_class

LINES_OF_CLASS = {animals: lines_of_class(animals) for animals in HerdClass}
