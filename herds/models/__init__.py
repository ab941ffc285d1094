from herds.models.board_count import BoardCount

__all__ = ["BoardCount"]
