"""Exporting, printing and releasing from the window."""

from lsdesk.gui.exporting.exporter import Exporter
from lsdesk.gui.exporting.releasing import release_orders, unlock_orders

__all__ = ["Exporter", "release_orders", "unlock_orders"]
