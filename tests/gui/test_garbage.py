import gc
import threading
import weakref

import pytest
from PySide6.QtCore import QObject

from lsdesk.gui.garbage import GarbageCollector


class Knot:
    def __init__(self):
        self.itself = self


@pytest.fixture
def collector(qapp):
    owner = QObject()
    yield GarbageCollector(owner)
    gc.enable()


def test_a_workers_garbage_is_collected_on_the_windows_thread(qtbot, collector):
    threads = []

    def litter():
        for _ in range(5000):
            weakref.finalize(Knot(), lambda: threads.append(threading.current_thread()))

    worker = threading.Thread(target=litter)
    worker.start()
    worker.join()
    qtbot.waitUntil(lambda: len(threads) == 5000)
    assert set(threads) == {threading.main_thread()}
