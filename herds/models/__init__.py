from herds.models.answer import RememberedAnswer
from herds.models.board_count import BoardCount
from herds.models.upload import Choice, Outcome, Stage, Upload, UploadRow

__all__ = ["BoardCount", "Choice", "Outcome", "RememberedAnswer", "Stage", "Upload", "UploadRow"]
