"""The papers' own studies, made through this feature."""

import pytest

from lsdesk.studies.centres import Change
from tests.studies.runners import column, flow_shop_3_4_10, four_stages_with_one_machine_each, runner, study, values


@pytest.mark.parametrize("seed", range(2))
def test_most_of_the_gain_comes_from_the_first_sublots(seed):
    answer = study("sublots", flow_shop_3_4_10(), runner(3000, seed=seed), up_to=4)
    assert values(answer) == pytest.approx({"1": 1512, "2": 1082.37, "3": 955.59, "4": 901.55}, abs=0.01)
    assert [row[2].value for row in answer.report.rows[1:]] == pytest.approx([429.63, 126.78, 54.04], abs=0.02)
    assert column(answer, "In %") == ["", "28 %", "37 %", "40 %"]
    assert column(answer, "Extra moves") == ["", "+9", "+9", "+9"]
    assert answer.report.sentence.startswith("Allow 3 sublots per order: total time falls by 37 %")
    assert answer.points[answer.chosen].result.gain == pytest.approx(1 - 955.59 / 1512, abs=1e-4)


def test_a_second_machine_helps_in_stage_3_by_far():
    both = [Change("Stage 3", +1), Change("Stage 4", +1)]
    answer = study("machines", four_stages_with_one_machine_each(), runner(2000), combinations=[both])
    found = values(answer)
    assert found.pop("As today") == pytest.approx(20994.18, abs=0.01)
    together = found.pop("Stage 3 +1 machine, Stage 4 +1 machine")
    (first, best), (_, second), *_ = found.items()
    assert first == answer.points[answer.chosen].label == "Stage 3 +1 machine"
    assert together <= best < 0.75 * 20994.18
    assert 20994.18 - best > 5 * (20994.18 - second)
    assert answer.report.sentence.startswith("One more machine helps most in Stage 3, by far")
