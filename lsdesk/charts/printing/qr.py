"""Painting a QR code."""

import numpy as np
import zxingcpp
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

_PIXELS = 4  # to the side of a module: viewers and printers blur a coarser image
_MASK = 2  # every mask can be read, and trying all eight would treble the time for a code
_BLACK_AND_WHITE = [0xFF000000, 0xFFFFFFFF]  # in this order, a PDF takes one bit for a pixel


def paint_code(painter: QPainter, text: str, square: QRectF) -> None:
    """Text that is too long for any code leaves the square empty. The white around it is the caller's to keep."""
    try:
        code = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.QRCode, ec_level="M", data_mask=_MASK)
    except ValueError:
        return
    is_white = np.asarray(code.to_image(add_quiet_zones=False)) > 0
    lines = np.packbits(is_white.repeat(_PIXELS, axis=1), axis=1).repeat(_PIXELS, axis=0)
    bits = lines.tobytes()  # the image does not copy them
    image = QImage(bits, len(lines), len(lines), lines.shape[1], QImage.Format.Format_Mono)
    image.setColorTable(_BLACK_AND_WHITE)
    painter.drawImage(square, image)
