"""The import preview, and reading files without holding up the window."""

from lsdesk.gui.importing.importer import Importer

__all__ = ["Importer"]
