"""The errors that wavesym raises on purpose."""


class WavesymError(Exception):
    """The base of every error that wavesym raises on purpose.

    Examples
    --------
    >>> from wavesym import derive
    >>> try:
    ...     derive("cdf4.4")
    ... except WavesymError as error:
    ...     print(type(error).__name__)
    MathError
    """


class InputError(WavesymError, ValueError):
    """The input cannot be read or makes no sense. The command exits with 2.

    Examples
    --------
    >>> from wavesym import Matrix
    >>> Matrix([[1, 2], [3]])
    Traceback (most recent call last):
    wavesym.errors.InputError: the rows of a matrix must all have one length
    """


class LimitError(InputError):
    """The input is past a stated limit of size. The command exits with 2.

    Examples
    --------
    >>> from wavesym import derive
    >>> derive("haar").size(50)
    Traceback (most recent call last):
    wavesym.errors.LimitError: the level is 50, past the limit of 40
    """


class PrecisionError(LimitError):
    """Balls are too wide to settle a question. The command exits with 2."""


class MathError(WavesymError):
    """The mathematics says no: a check fails or the object does not exist. Exit status 1.

    Examples
    --------
    >>> from wavesym import Functions, bank
    >>> Functions.of(bank("db2")).closed_form()
    Traceback (most recent call last):
    wavesym.errors.MathError: the function is not a spline, so it has no closed form
    """


class WavesymWarning(UserWarning):
    """Something was assumed, or a result may disappoint. The command prints it as a note.

    Examples
    --------
    >>> import warnings
    >>> from wavesym import bank
    >>> with warnings.catch_warnings(record=True) as notes:
    ...     warnings.simplefilter("always", WavesymWarning)
    ...     hat = bank("a = [1, 2, 1] / 4")
    >>> print(notes[0].message)
    no start index was given: took a from -1
    """
