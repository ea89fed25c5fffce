class ImageError(ValueError):
    """The file is cut off, damaged, too new, or no image."""


class UnsupportedError(ValueError):
    """The image is sound, but the other simulator cannot express it."""
