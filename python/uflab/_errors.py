class InputError(Exception):
    """A file or argument that can't be used. The message is one line that names the cause."""


def error_for(status: int, message: str) -> Exception:
    """The exception for one of the program's exit statuses, of which 2 means bad input."""
    return InputError(message) if status == 2 else RuntimeError(message)
