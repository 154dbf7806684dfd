"""The errors that wavesym raises on purpose."""


class WavesymError(Exception):
    """The base of every error that wavesym raises on purpose."""


class InputError(WavesymError, ValueError):
    """The input cannot be read or makes no sense. The command exits with 2."""


class LimitError(InputError):
    """The input is past a stated limit of size. The command exits with 2."""


class PrecisionError(LimitError):
    """Balls are too wide to settle a question. The command exits with 2."""


class MathError(WavesymError):
    """The mathematics says no: a check fails or the object does not exist. Exit status 1."""


class WavesymWarning(UserWarning):
    """Something was assumed, or a result may disappoint. The command prints it as a note."""
