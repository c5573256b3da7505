import pytest

import solvers
from portapp.kinds.quay.call.rates import with_rates
from portapp.kinds.quay.progress.report import Report
from portapp.kinds.quay.reports.account import account_lines
from portapp.kinds.quay.reports.rates import at_real_rates, rate_lines, real_rates
from portapp.kinds.quay.reports.real_finish import finish_at_real_rates, real_finish
from portapp.kinds.quay.words import summary
from solvers.quay.crane import Rates
from tests.actual.quay import planned, replanned, worked
from tests.reports.calls import A, B, call


def after(instance, ends, now=None):
    """QC1's first containers have ended at these times, and QC2 has worked as planned."""
    now, first = now or ends[-1], planned(instance)
    reports = [Report(f"PAPU{number:07}", end, crane="QC1") for number, end in enumerate(ends, 1)]
    reports += [report for report in worked(instance, first, now) if report.crane == "QC2"]
    return replanned(instance, first, reports, now)[0]


def with_crane(instance, **changes):
    return instance.revised(cranes=[instance.cranes[0].revised(**changes), instance.cranes[1]])


SLOW = [150 * number for number in range(1, 9)]


def test_a_slow_crane_shows_in_its_rate_its_lag_and_the_finish():
    instance = call()
    result = after(instance, SLOW)
    assert rate_lines(instance, result.plan) == [
        "QC1: 8 moves reported, real rate 24.0 an hour against 30.0 planned, 2 behind",
        "QC2: 10 moves reported, real rate 30.0 an hour against 30.0 planned, on plan",
    ]
    assert result.figures["makespan"] == 1200 + 16 * 120
    assert finish_at_real_rates(instance, result) == 24 * 150
    figure = summary.headline(instance, result.plan, result.figures)[1]
    assert figure[:3] == ("At real rates", "Mon 07:00", "8 min later")
    assert summary.crane_table(instance, result.plan, {}).rows[0][2:4] == ("8, 2 behind", "24.0 of 30.0 /h")


@pytest.mark.parametrize(("pause", "breaks"), [(1800, []), (200, [(600, 800)])], ids=["wait", "break"])
def test_pauses_do_not_lower_the_rate(pause, breaks):
    instance = with_crane(call(), breaks=breaks)
    result = after(instance, [end + pause * (end > 600) for end in SLOW])
    assert real_rates(instance, result.plan)[0].real == pytest.approx(24)


def test_moves_that_are_reported_in_batches_give_the_same_rate():
    result = after(instance := call(), [600] * 4 + [1200] * 4 + [1800] * 4)
    assert real_rates(instance, result.plan)[0].real == pytest.approx(24)


def test_slower_lifts_that_were_planned_so_do_not_count_against_a_crane():
    instance = call(moves=6)
    instance = instance.revised(
        tasks=[task.revised(time=2160) if task.type == "load" else task for task in instance.tasks]
    )
    first = planned(instance)
    result = replanned(instance, first, worked(instance, first, 2200), 2200)[0]
    assert [rate.factor for rate in real_rates(instance, result.plan) if rate.real] == [1, 1]
    assert at_real_rates(instance, result.plan) is instance
    assert finish_at_real_rates(instance, result) == result.figures["makespan"]


def test_few_or_assumed_moves_give_no_rate():
    instance = call()
    assert finish_at_real_rates(instance, after(instance, SLOW[:3])) is None
    kept = planned(instance, solvers.Keep(planned(instance).plan, 1200))
    result = replanned(instance, kept, [Report("PAPU0000011", 1320)], 1320)[0]
    rate = real_rates(instance, result.plan)[0]
    assert (rate.moves, rate.real, rate.ahead) == (1, None, 0)


def test_adopted_rates_are_not_applied_twice():
    instance = with_rates(call(), "QC1", Rates(single=30))
    result = after(instance, SLOW)
    adopted = at_real_rates(instance, result.plan)
    assert adopted.cranes[0].rates.single == 24 and adopted.tasks[1].time == (1800, 1440)
    assert at_real_rates(adopted, result.plan) is adopted
    assert planned(adopted, solvers.Keep(result.plan, 1200)).figures["makespan"] <= 24 * 150


def test_the_finish_keeps_breaks_and_names_a_crane_that_would_have_to_stay():
    instance = with_crane(call(), breaks=[(3300, 3400)], until=3500)
    finish = real_finish(instance, after(instance, SLOW).plan)
    assert (finish.time, finish.staying) == (24 * 150 + 100, ("QC1",))


def test_the_account_names_what_is_left_out():
    instance = call()
    reports = [Report(A, 100), Report(A, 110), Report(B, 9000, place="m.csv, row 4"), Report("XXXU1234567", 50)]
    lines = account_lines(instance, replanned(instance, planned(instance), reports, 300)[1])
    assert lines[0].startswith(
        "Took in 1 container up to Mon 06:05; 1 reported before; 2 left out. Done so far: 1 of 48."
    )
    assert any(B in line and "future" in line and line.endswith("(m.csv, row 4)") for line in lines)
    assert any("XXXU1234567" in line and "not in this call" in line for line in lines)
