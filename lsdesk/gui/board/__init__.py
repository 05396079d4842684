"""The planning board: the Gantt chart, and all that a scheduler does and asks there."""

from lsdesk.gui.board.page import Board

__all__ = ["Board"]
