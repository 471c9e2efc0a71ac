"""Weather against closed forms, and against a twin that walks through the days one by one."""

from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from scipy import stats

import riskplanner as rp
from riskplanner.model.time.calendars import Calendar, DayHours
from riskplanner.model.uncertainty.hazards import Replay, Weather
from riskplanner.simulation.calendars import weather_tables
from riskplanner.simulation.execution import run
from riskplanner.simulation.execution.run import outcomes, scenario_schedules, schedules, under_weather
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.sampling.scenarios import Stream
from tests.builders import EXAMPLES, at, changed, dated, random_project

SHORT_FRIDAY = Calendar(day_hours=(DayHours(day="fri", hours=("08:00-12:00",)),))


def exposed(subject, monthly=(0.6,) * 12, replay=None, jobs=None):
    subject = replace(subject, weather=(Weather(id="wind", monthly=tuple(monthly), replay=replay),))
    return changed(subject, **{job: {"weather": "wind"} for job in jobs or subject.positions()})


def twin_workable(workability, lane, day):
    """Read the day's bit off the words that the kernel made."""
    return bool(workability.cache[0, day // 32, lane] >> day % 32 & 1)


@pytest.mark.parametrize("calendar", [None, "long"])
def test_under_constant_weather_a_duration_is_negative_binomial(calendar):
    subject = dated({"a": 8})
    if calendar:  # eight days of ten hours, on the project's own working days
        long_days = Calendar(id=calendar, hours=("08:00-18:00",))
        subject = changed(dated({"a": 10}, calendars=(long_days,)), a={"calendar": calendar})
    subject = exposed(subject)
    result = rp.simulate(subject, scenarios=200_000)
    lost = np.round(result.makespan.samples - 8).astype(int)
    assert np.bincount(lost, minlength=20)[:20] / len(lost) == pytest.approx(
        stats.nbinom(8, 0.6).pmf(range(20)), abs=0.003
    )
    assert result.schedule[0].finish == 8  # the schedule has no bad weather


def test_each_day_has_its_months_chance():
    monthly = [1, 1, 0, 0.25, 1, 1, 1, 1, 1, 1, 1, 1]
    result = rp.simulate(exposed(dated({"a": 1}), monthly), scenarios=100_000)
    assert (result.finish_date(0).date(), result.makespan.chance_by(24)) == (
        date(2027, 4, 1),
        pytest.approx(0.25, abs=0.005),
    )
    assert result.finish_date(100).date() == date(2027, 5, 3)


def test_jobs_of_one_weather_meet_the_same_days_and_keep_their_resources_meanwhile():
    subject = exposed(
        dated({"a": 3, "b": 3, "indoors": 1}, resources={"crane": (1, {"a": 1, "indoors": 1})}), jobs="ab"
    )
    instance = Instance(subject)
    for method in (1, 2):  # a job list and dispatching
        _, start, finish = scenario_schedules(
            instance.links_only._replace(method=method, order=np.arange(3)), instance.source(0, Stream.JUDGE), 200
        )
        assert np.array_equal(finish[0], finish[1])
        assert np.array_equal(start[2], finish[0])
        assert finish[0].max() > 6


@pytest.mark.parametrize("plain_links", [True, False])
def test_every_kernel_equals_walking_through_the_days(plain_links):
    for seed in range(25):
        subject = exposed(
            replace(
                random_project(seed, plain_links=plain_links, durations=(0, 0.25, 1, 2.5, 45)), start=date(2027, 3, 1)
            )
        )
        instance = Instance(subject)
        source = instance.source(seed, Stream.JUDGE)
        for method in range(3):
            policy = under_weather(instance.links_only._replace(method=method), source, 7, 0)
            times = schedules(policy, np.repeat(instance.planned[:, None], 7, axis=1))
            for (job, lane), time in np.ndenumerate(times.start):
                left = times.duration[job, lane]
                while left > 1e-9:
                    step = (
                        min(int(time + 1e-9) + 1 - time, left)
                        if twin_workable(policy.workability, lane, int(time + 1e-9))
                        else 0
                    )
                    time, left = time + step if step else int(time + 1e-9) + 1, left - step
                assert times.finish[job, lane] == pytest.approx(time)
            assert outcomes(policy._replace(workability=weather_tables.CLEAR), source, 7).makespan == pytest.approx(
                times.finish.max(axis=0)
            )


@settings(max_examples=60)
@given(
    seed=st.integers(0, 10**6),
    duration=st.floats(0.01, 90),
    calendar=st.sampled_from([Calendar(), SHORT_FRIDAY]),
    own=st.sampled_from([None, "nights", "elapsed"]),
)
def test_starting_later_never_finishes_earlier(seed, duration, calendar, own):
    rng = np.random.default_rng(seed)
    subject = changed(
        exposed(dated({"a": duration}, calendar=calendar), rng.uniform(0.05, 1, 12).tolist()), a={"calendar": own}
    )
    instance = Instance(subject)
    starts = np.sort(np.concatenate((rng.uniform(1, 60, 12), rng.integers(1, 60, 12))))
    finishes = [
        outcomes(
            instance.links_only._replace(not_before=np.array([start])), instance.source(seed, Stream.JUDGE), 30
        ).makespan
        for start in starts
    ]
    assert np.all(np.diff(finishes, axis=0) >= -1e-9)


def test_there_is_no_horizon(monkeypatch):
    subject = exposed(dated({"a": 3000, "b": 12_000}, ["ab"]), (0.5,) * 12)
    makespan = rp.simulate(subject, scenarios=300).makespan
    assert makespan.mean == pytest.approx(30_000, abs=4 * makespan.mean_error)
    monkeypatch.setattr(weather_tables, "_CACHED", 64)
    assert np.array_equal(rp.simulate(subject, scenarios=300).makespan.samples, makespan.samples)


@pytest.mark.parametrize("calendar", [Calendar(), SHORT_FRIDAY])
def test_a_replay_sets_out_in_a_recorded_year_and_keeps_its_storm(calendar):
    days = [date(2020, 7, 1) + timedelta(number) for number in range(730)]
    storm = Replay(
        first=days[0], days="".join("0" if date(2021, 3, 2) <= day <= date(2021, 3, 9) else "1" for day in days)
    )
    result = rp.simulate(exposed(dated({"a": 2}, calendar=calendar), replay=storm))
    assert (result.finish_date(45), result.finish_date(55)) == (at("2 17:00"), at("10 17:00"))


@pytest.mark.parametrize(
    ("subject", "message"),
    [
        (exposed(dated({"a": 1}), (0,) * 12), "weather 'wind' is never workable"),
        (exposed(dated({"a": 1}), replay=Replay(first=date(2020, 1, 1), days="0" * 400)), "never workable"),
        (exposed(dated({"a": 1e6})), "job 'a' would never finish"),
        (exposed(dated({"a": 1}, start=None), (1,) + (0.5,) * 11), "needs a start date"),
    ],
    ids=range(4),
)
def test_weather_that_cannot_be_simulated_is_refused(subject, message):
    with pytest.raises(rp.InputError, match=message):
        rp.simulate(subject)


@pytest.mark.parametrize("solver", ["auto", "auto-pos"])
def test_the_search_does_the_exposed_job_before_the_weather_turns(solver):
    subject = dated(
        {"indoors": 20, "lift": 15, "after": 1}, [("indoors", "after")], {"crew": (1, {"indoors": 1, "lift": 1})}
    )
    subject = exposed(subject, (1, 1, 1) + (0.2,) * 9, jobs=["lift"])
    assert rp.simulate(subject).makespan.p80 > 60
    assert rp.solve(subject, solver, max_steps=2000).makespan.p80 == 36


def test_each_block_of_scenarios_has_its_own_weather(monkeypatch):
    monkeypatch.setattr(run, "_WIDEST", 16)
    instance = Instance(rp.load(EXAMPLES / "offshore-wind.riskplan"))
    policy, source = instance.links_only, instance.source(0, Stream.JUDGE)
    at_once = scenario_schedules(policy, source, 53).finish.max(axis=0)
    assert outcomes(policy, source, 53).makespan == pytest.approx(at_once, rel=1e-12)
