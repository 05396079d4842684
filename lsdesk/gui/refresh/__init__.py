"""Refresh: reading the project's files again, choosing among their changes, and replanning."""

from lsdesk.gui.refresh.refresher import Refresher

__all__ = ["Refresher"]
