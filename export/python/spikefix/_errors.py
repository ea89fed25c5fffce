class ImageError(ValueError):
    """The file is cut off, damaged, too new, or no image."""


class UnsupportedError(ValueError):
    """The network is sound, but the simulator that it is meant for cannot express it."""


class SpikefixError(ValueError):
    """Bad input, a device that failed, or a missing tool. The message is the one that the command prints."""
