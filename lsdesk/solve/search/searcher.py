"""What one core does with its time."""

from lsdesk.solve.search.annealer import Annealer
from lsdesk.solve.search.effort import Effort
from lsdesk.solve.search.encoding import Encoding
from lsdesk.solve.search.leader import Leader
from lsdesk.solve.search.starts import even_split, rule_drafts
from lsdesk.solve.search.timetable import Timetable


def search(encoding: Encoding, leader: Leader, effort: Effort, seed: int) -> None:
    timetable = Timetable(encoding)
    timetable.times.thrift[0] = 0.5
    annealer = Annealer(timetable, seed)
    for count in sorted({1, 3, max(order.slots for order in encoding.plant.orders)}):
        for draft in rule_drafts(encoding, even_split(encoding, count)):
            leader.offer(timetable.score(draft), timetable.frozen(draft))
    tries = 2000
    while not effort.is_spent and leader.found:
        for score, draft in annealer.cool(leader.found[1], effort.part(1, tries), 0.1, 0.001):
            leader.offer(score, timetable.frozen(draft))
        tries *= 3
