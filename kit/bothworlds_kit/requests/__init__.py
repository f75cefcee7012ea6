"""A user's requests and budgets, read as `bothworlds run` reads them. These names are public."""

from bothworlds_kit.requests.log import RequestLog, read_requests

__all__ = ["RequestLog", "read_requests"]
