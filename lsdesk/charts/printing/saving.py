"""Saving what Qt draws. Qt does not say why a write failed, or even that it did, so Python writes the file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice
from PySide6.QtGui import QImage

from lsdesk.model.errors import FileError


@contextmanager
def written_to(path: Path) -> Iterator[QIODevice]:
    """Gives a device to write to. Raises the system's own OSError."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    yield buffer
    path.write_bytes(buffer.data().data())


def save_png(image: QImage, path: Path) -> None:
    with written_to(path) as device:
        if not image.save(device, "PNG"):  # type: ignore[call-overload]
            raise FileError("The picture is too large to draw. Export a PDF.")
