"""The same plant in Portuguese, Italian and Chinese."""

from datetime import date

import pytest

from lsdesk.files.importing.parsing.dates import parse_date, parse_weekdays
from lsdesk.files.importing.parsing.durations import parse_duration
from tests.files.importing.books import MACHINES, essence, orders, routings, values

LANGUAGES = {
    "Máquinas|Roteiros|Ordens|Turnos": (
        "Cód. Produto|Operação|Máquina|Tempo unitário (segundos)|Tempo de preparação",
        "Nº Ordem de Produção|Produto|Qtde|Data de entrega",
        ["Dia da semana", "Início", "Fim", "segunda-feira a sexta-feira"],
    ),
    "Macchine|Cicli di lavoro|Ordini|Turni": (
        "Codice articolo|Fase|Macchina|Tempo ciclo (secondi)|Attrezzaggio (min)",
        "Commessa|Articolo|Q.tà|Data consegna",
        ["Giorno", "Dalle", "Alle", "lun-ven"],
    ),
    "设备|工艺路线|生产订单|班次": (
        "产品编号|工序号|设备名称|单件工时\uff08秒\uff09|准备时间(分钟)",
        "工单号|产品编号|计划数量|交货日期",
        ["星期", "开始时间", "结束时间", "周一至周五"],
    ),
    "機台|途程|工單|班別": (
        "料號|工序|機台|標準工時(秒/件)|整備時間",
        "工單編號|料號|需求數量|交期",
        ["星期", "上班時間", "下班時間", "星期一~星期五"],
    ),
}


@pytest.mark.parametrize("names", LANGUAGES, ids=["pt", "it", "zh-hans", "zh-hant"])
def test_a_plant_in_another_language(read, clean, names):
    steps, jobs, shift = LANGUAGES[names]
    in_seconds = routings(steps, lambda *cells: (*cells[:3], cells[3] * 60, cells[4]))
    tables = [[[in_seconds[0][2]], *MACHINES[1:]], in_seconds, orders(jobs), [shift[:3], [shift[3], "06:00", "14:00"]]]
    loaded = read(dict(zip(names.split("|"), tables, strict=True)))
    assert essence(loaded) == clean
    assert values(loaded, "shifts", "day") == ["Mon", "Tue", "Wed", "Thu", "Fri"]


@pytest.mark.parametrize("text", ["9 de outubro de 2027", "9 ottobre 2027", "09-out-27", "2027年10月9日"])
def test_dates(text):
    assert parse_date(text) == date(2027, 10, 9)


@pytest.mark.parametrize("text", ["sáb, dom", "sabato-domenica", "周六、周日", "fim de semana"])
def test_weekdays(text):
    assert parse_weekdays(text) == ["Sat", "Sun"]


@pytest.mark.parametrize(
    "text", ["2 ore", "120 minuti", "2小时", "0.5 pezzi all'ora", "0.5 件/小时", "24 horas por dúzia"]
)
def test_durations(text):
    assert parse_duration(text, "min") == 120
