"""The Load page: needed against available time, and the parts that are short."""

from lsdesk.gui.load.page import LoadPage

__all__ = ["LoadPage"]
