"""The errors that are shown to users as a message, without a traceback, and the warnings."""

_LONGEST_ECHO = 80  # characters of a refused value that an error repeats


class ReciprocityError(Exception):
    """The base class of this package's errors. The message says what went wrong.

    Catch this class to handle bad input, a model's refusal and a failed workflow alike.

    Examples
    --------
    >>> import reciprocity
    >>> try:
    ...     reciprocity.predict("staying", epsilon=1.5)
    ... except reciprocity.ReciprocityError as error:
    ...     print(error)
    epsilon: 1.5 is not a number from 0 to 1
    """


class InputError(ReciprocityError, ValueError):
    """A strategy or a setting is not valid, or could mean more than one thing.

    This error is also a `ValueError`.

    Examples
    --------
    >>> import reciprocity
    >>> reciprocity.simulate("staying", mu=-1)
    Traceback (most recent call last):
    reciprocity.errors.InputError: mu: -1 is not a number from 0 to 1
    """


class IdleSetting(InputError):
    """A setting has no effect on a question. A study does not pass such a shared setting on."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(key, message)
        self.key = key

    def __str__(self) -> str:
        """The message."""
        return str(self.args[1])


class ModelError(ReciprocityError):
    """A model cannot express what was asked, or its solver found no answer.

    A simulation can usually answer the same question.

    Examples
    --------
    >>> import reciprocity
    >>> try:
    ...     result = reciprocity.predict("staying", scores=2)
    ... except reciprocity.ModelError:
    ...     print("No model has opinions with scores.")
    No model has opinions with scores.
    """


class FileError(ReciprocityError):
    """A file cannot be read or written, or does not hold what it should."""


class ReciprocityWarning(UserWarning):
    """A warning that a result may be wrong, or may not mean what you intended.

    Each entry in a result's `notes` is also issued as a warning of this class. A result without a
    note can still be wrong. The class also warns before work that will take a long time.

    Examples
    --------
    Silence the warnings, and read the notes from the result instead. Here a note says that the
    strategy has two stable states:

    >>> import warnings
    >>> import reciprocity
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", reciprocity.ReciprocityWarning)
    ...     prediction = reciprocity.predict("M1")
    >>> len(prediction.notes)
    1
    """


class LongWork(ReciprocityWarning):
    """Issued before work that will take long."""


def shown(value: object) -> str:
    """A refused value as an error repeats it: on one line, and cut off if it is long."""
    text = " ".join(line.strip() for line in repr(value).splitlines())
    if len(text) > _LONGEST_ECHO:
        return f"{text[:_LONGEST_ECHO]}…"
    return text
