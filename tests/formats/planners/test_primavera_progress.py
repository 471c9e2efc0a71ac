"""Work done out of turn, against a plain forward pass by Primavera's rules, day by day."""

import random
from datetime import date, timedelta

import pytest
from msgspec.structs import replace

from riskplanner.formats.planners.bridges import MOST_WAITS
from riskplanner.formats.projects import import_data, import_file
from riskplanner.model.time.critical_path import TemporalNetwork
from tests.builders import at
from tests.formats.planners.test_planning_tools import table, told, week

FIRST, NOW = date(2027, 3, 1), 14
OPTIONS = {"retained logic": "Y|N", "progress override": "N|Y", "actual dates": "N|N", None: "|"}
FIELDS = "task_id task_code clndr_id target_drtn_hr_cnt remain_drtn_hr_cnt act_start_date act_end_date"


def written(day, hour):
    return "" if day is None else f"{FIRST + timedelta(day)} {hour}"


def xer(jobs, links, option="retained logic", early_start="Y", lags="Predecessor", dates=None):
    """A job is its days a week, the days left, and its actual start and finish. Days count from 1 March."""
    rows = [
        f"{name}|{name}|{days}|{8 * left + 8 * (began is not None)}|{8 * left}|{written(began, '08:00')}|"
        f"{written(ended and ended - 1, '16:00')}|{(dates or {}).get(name, '|')}"
        for name, (days, left, began, ended) in jobs.items()
    ]
    return (
        "ERMHDR\n"
        + table("PROJECT", "clndr_id plan_start_date last_recalc_date", f"7|{FIRST}|{written(NOW, '08:00')}")
        + table("CALENDAR", "clndr_id clndr_data", f"7|{week(range(1, 8))}", f"5|{week(range(2, 7))}")
        + table(
            "SCHEDOPTIONS",
            "sched_retained_logic sched_progress_override sched_lag_early_start_flag "
            "sched_calendar_on_relationship_lag",
            f"{OPTIONS[option]}|{early_start}|rcal_{lags}",
        )
        + table("TASK", f"{FIELDS} early_start_date early_end_date", *rows)
        + table(
            "TASKPRED",
            "pred_task_id task_id pred_type lag_hr_cnt",
            *(f"{tail}|{head}|PR_{kind}|{8 * lag}" for tail, head, kind, lag in links),
        )
        + "%E"
    ).encode()


def works(days, day):
    return days == 7 or day % 7 < 5


def after(days, day, work):
    """Times are midnights."""
    while work:
        step = 1 if work > 0 else -1
        work -= step * works(days, day if step > 0 else day - 1)
        day += step
    return day


def forward_pass(jobs, links, option, early_start, lags):
    """Every activity has a remainder, and the day after its last is told for those that are not finished."""
    times = {}
    for name, (days, left, began, ended) in jobs.items():
        start = NOW
        for tail, head, kind, lag in links:
            is_free = (ended and option != "retained logic") or (
                began is not None and option == "progress override" and kind[1] == "S"
            )
            if head != name or is_free:
                continue
            calendar = jobs[tail][0] if lags == "Predecessor" else days
            since, happened = times[tail][kind[0] == "F"], jobs[tail][2 + (kind[0] == "F")]
            if happened is not None:
                lag = max(lag - sum(works(calendar, day) for day in range(happened, NOW)), 0)
                since = NOW if kind[0] == "S" and early_start == "N" else since
            ready = after(calendar, since, lag)
            start = max(start, after(days, ready, -left) if kind[1] == "F" else ready)
        while left and not works(days, start):
            start += 1
        times[name] = (start, after(days, start, left))
    return {name: times[name][1] for name, job in jobs.items() if not job[3]}


def finishes(project):
    resolved = TemporalNetwork(project)
    dates = map(resolved.dates, range(len(project.jobs)), *resolved.early_times()[:2])
    return {job.id: (end.date() - FIRST).days + 1 for job, (_, end) in zip(project.jobs, dates, strict=True)}


def network(dice, weeks):
    jobs = {}
    for number in range(12):
        began = dice.choice([None, None, *dice.sample([0, 1, 2, 3, 7, 8, 9], 3)])
        ended = began + dice.randint(1, 2) if began is not None and dice.random() < 0.7 else None
        days = dice.choice(weeks) if began is None or ended else 7
        jobs[f"A{number}"] = (days, 0 if ended else dice.randint(1, 6), began, ended)
    pairs = {tuple(sorted(dice.sample(range(12), 2))) for _ in range(20)}
    links = []
    for tail, head in sorted(pairs):
        kind = dice.choice(["FS", "FS", "SS", "FF", "SF"])
        is_running = jobs[f"A{head}"][2] is not None and not jobs[f"A{head}"][3]
        if len(weeks) > 1:  # here a lag from a start ends with the next working day's beginning, and a lead is rough
            kind = ("F" if jobs[f"A{tail}"][2] is None else kind[0]) + ("S" if is_running else kind[1])
        links.append((f"A{tail}", f"A{head}", kind, dice.choice([0, 0, 0, 2, 9, 16, -1 if len(weeks) == 1 else 1])))
    return jobs, links


@pytest.mark.parametrize("option", ["retained logic", "progress override", "actual dates"])
@pytest.mark.parametrize("weeks", [(7,), (5, 7)], ids=["one calendar", "two"])
def test_any_network_has_primaveras_dates_also_when_durations_change(option, weeks):
    for seed in range(60):
        dice = random.Random(seed)
        jobs, links = network(dice, weeks)
        rules = (option, dice.choice("YYN"), dice.choice(["Predecessor", "Successor"]))
        project = import_data(xer(jobs, links, *rules), "p").project
        for _ in range(3):
            expected = forward_pass(jobs, links, *rules)
            assert {name: day for name, day in finishes(project).items() if name in expected} == expected, seed
            drawn = {name: dice.randint(1, 12) for name, job in jobs.items() if job[2] is None}
            jobs |= {name: (jobs[name][0], days, None, None) for name, days in drawn.items()}
            changed = (replace(job, duration=drawn.get(job.id, job.duration)) for job in project.jobs)
            project = replace(project, jobs=tuple(changed))


OPEN, DONE = (7, 3, None, None), (7, 0, 1, 3)


def test_a_finished_hub_or_a_long_chain_makes_few_links():
    ends = range(60)
    jobs = {f"a{n}": (7, 1 + n % 9, None, None) for n in ends} | {f"x{n}": DONE for n in ends}
    jobs |= {f"b{n}": OPEN for n in ends}
    chain = [(f"a{n}", f"x{n}") for n in ends] + [(f"x{n}", f"b{n}") for n in ends]
    chain += [(f"x{n - 1}", f"x{n}") for n in ends[1:]]
    hub = [(f"a{n}", "x0") for n in ends] + [("x0", f"b{n}") for n in ends]
    for pairs, most in ((hub, 2), (chain, MOST_WAITS / 2)):
        links = [(*pair, "FS", 0) for pair in pairs]
        project = import_data(xer(jobs, links), "p").project
        assert forward_pass(jobs, links, "retained logic", "Y", "Predecessor").items() <= finishes(project).items()
        assert len(project.links) <= most * len(links)


@pytest.mark.parametrize(("start", "day"), [("15 08:00", 17), ("18 08:00", 20)])
def test_with_no_option_in_the_file_its_dates_tell(start, day):
    dates = {"A": "2027-03-15 08:00|2027-03-17 16:00", "C": f"{at(start)}|{written(day - 1, '16:00')}"}
    links = [("A", "B", "FS", 0), ("B", "C", "FS", 0)]
    imported = import_data(xer({"A": OPEN, "B": DONE, "C": OPEN}, links, None, dates=dates), "p")
    assert (imported.differences, finishes(imported.project)["C"]) == ((), day)


def test_an_actual_date_after_the_data_date_holds_nothing_back_if_the_file_says_so():
    jobs, links = {"A": (7, 0, 1, 20), "B": OPEN}, [("A", "B", "FS", 1)]
    dates = {"B": "2027-03-16 08:00|2027-03-18 16:00"}
    imported = import_data(xer(jobs, links, dates=dates), "p")
    assert imported.differences == ()
    assert [note.ids for note in imported.notes if note.decisive] == [("A",)]
    assert finishes(import_data(xer(jobs, links, "actual dates", dates=dates), "p").project)["B"] == 24


@pytest.mark.parametrize("name", ["monthly-update.xer", "hotel.xer"])
def test_real_schedules_have_their_own_dates(name, data):
    imported = import_file(data / "primavera" / name)
    assert (imported.differences, imported.compared) == ((), len(imported.project.jobs))
    assert "progress override" not in told(imported)
