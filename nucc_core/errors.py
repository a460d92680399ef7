"""What the core raises and warns of."""


class InputError(ValueError):
    """Something cannot be refined as given. The message names the cause and the mend."""


class TooLargeError(InputError):
    """The result would have more points than ``max_points`` allows."""


class KeepSizeWarning(UserWarning):
    """``keep_size`` does not apply to a part of the input, or could not be reached there."""
