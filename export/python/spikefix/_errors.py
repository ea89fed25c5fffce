class ImageError(ValueError):
    """The file is cut off, damaged, too new, or no image."""


class UnsupportedError(ValueError):
    """The image is sound, but the other simulator cannot express it."""


class SpikefixError(ValueError):
    """Bad input, a device that failed, or a missing tool. The message is the one that the command prints."""
