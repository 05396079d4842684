"""Exporting and printing from the window."""

from lsdesk.gui.exporting.exporter import Exporter

__all__ = ["Exporter"]
