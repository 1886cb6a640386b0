"""Discovery and innovation as edge-reinforced random walks."""

from errw._errors import CalibrationError, DataWarning, FormatError

__all__ = ["CalibrationError", "DataWarning", "FormatError"]
