"""The four figures that lead the preview. A scheduler sees at a glance whether they can be true."""

from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from lsdesk.files.importing.sense.workload import Work, Workload, format_hours
from lsdesk.gui.theme import label, plain_tip

_TITLES = ("Orders", "Work", "Busiest machine", "Longest order")
_HELP = "Setups and runs, with no order split and no waiting."


class Figures(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.values = [label(scale=1.3, bold=True) for _ in _TITLES]
        self._titles = [label(title, quiet=True) for title in _TITLES]
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(0)
        for place, labels in enumerate(zip(self._titles, self.values, strict=True)):
            grid.setColumnStretch(place, 1 if place < 2 else 2)
            for row, each in enumerate(labels):
                each.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)  # a name may be long
                grid.addWidget(each, row, place)
        self.setToolTip(plain_tip(_HELP))

    def show_workload(self, workload: Workload | None) -> None:
        self.setVisible(bool(workload and workload.longest))
        if workload:
            self.values[0].setText(
                f"{workload.orders:,}" + f" of {workload.orders + workload.faulty:,}" * bool(workload.faulty)
            )
            self.values[1].setText(format_hours(workload.hours))
            self._show_work(2, workload.busiest)
            self._show_work(3, workload.longest)

    def _show_work(self, place: int, work: Work | None) -> None:
        self._titles[place].setText(f"{_TITLES[place]}: {work.name}" if work else _TITLES[place])
        self.values[place].setText(format_hours(work.hours) if work else "–")
