class InputError(Exception):
    """A file or argument that can't be used. The message is one line that names the cause."""
