"""The errors that are shown to users as a message, without a traceback, and the warnings."""


class ReciprocityError(Exception):
    """Something that the user can mend. The message says what."""


class InputError(ReciprocityError, ValueError):
    """A setting or a strategy is wrong or ambiguous."""


class ModelError(ReciprocityError):
    """The model has no way to express what was asked."""


class FileError(ReciprocityError):
    """A file cannot be read or written, or does not hold what it should."""


class ReciprocityWarning(UserWarning):
    """A note on a result: why it may be wrong, or may not mean what was intended."""


class LongWork(ReciprocityWarning):
    """Issued before work that will take long."""
