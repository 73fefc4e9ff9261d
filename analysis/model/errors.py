"""The product's own errors. Their messages are written for the user and shown as they are."""


class InputError(Exception):
    """A file, setting or request that cannot be used. The message names it and the cause."""


class AmbiguousDatesError(InputError):
    """A file's dates read as well day-first as month-first."""


class NeedsMappingError(InputError):
    """A table whose column names do not say what they hold."""


class StorageError(InputError):
    """The workspace could not be read or written."""
