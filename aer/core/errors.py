class BadInput(Exception):
    """Input that cannot be used. Each problem names its place and its cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


class Refused(Exception):
    """A change that the present state does not allow. The message is for the user."""


class Busy(Exception):
    """Too much of this kind of work is waiting. Asking again shortly will do."""
