"""The What if page: studies of the open data, and scenarios beside it."""

from lsdesk.gui.what_if.page import WhatIfPage

__all__ = ["WhatIfPage"]
