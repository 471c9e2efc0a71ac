"""What real files of the planning tools hold, kind by kind, with the values that those tools give."""

import re
from pathlib import Path

import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.formats.projects import import_data
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.model.time.critical_path import TemporalNetwork
from riskplanner.model.uncertainty.distributions import Pert
from riskplanner.model.validation.progress_checks import doubts
from tests.builders import at
from tests.formats.planners.test_planning_tools import (
    GANTT,
    PLANT,
    RICH,
    activity,
    after,
    assert_same_dates,
    ms_project,
    table,
    tag,
    task,
    told,
    xer,
)


def sample(name):
    return (Path(__file__).with_name("planners_files") / name).read_bytes()


def read(data, **options):
    return import_data(data, "p", ReadingOptions(**options))


def last_finish(project, **durations):
    jobs = tuple(replace(job, duration=durations.get(f"job_{job.id}", job.duration)) for job in project.jobs)
    network = TemporalNetwork(replace(project, jobs=jobs))
    return f"{max(end for _, end in network.all_dates(*network.early_times()[:2])):%m-%d %H:%M}"


def decisive(imported):
    return " | ".join(str(note) for note in imported.notes if note.decisive)


@pytest.mark.parametrize(
    ("name", "jobs", "finish"),
    [
        ("retained-logic.xer", 3, "03-26 17:00"),
        ("marks-in-notes.xer", 2, "03-05 17:00"),
        ("bytes-in-unused-table.xer", 2, "03-05 17:00"),
        ("short-month.xer", 2, "03-05 17:00"),
        ("dotted-time.xer", 1, "03-02 08:30"),
        ("two-projects.xer", 2, "09-10 17:00"),
        ("line-break-in-name.xer", 3, "03-17 17:00"),
        ("inactive-in-chain.xml", 2, "03-19 17:00"),
        ("split-fixed-duration.xml", 1, "03-19 17:00"),
        ("manual-summary.xml", 2, "03-26 17:00"),
        ("text-field-named-mode.xml", 1, "03-05 17:00"),
        ("decimal-comma-p6.xml", 1, "03-12 12:30"),
        ("two-projects-p6.xml", 2, "05-07 16:00"),
    ],
)
def test_a_file_has_its_own_dates(name, jobs, finish):
    imported = read(sample(name))
    assert_same_dates(imported, jobs)
    assert (last_finish(imported.project), decisive(imported)) == (finish, "")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1251"])
@pytest.mark.parametrize(
    ("data", "name", "place", "unused"),
    [
        (PLANT, b"Job A", b"%E", b"%T\tTASKMEMO\n%F\ttask_memo\n%R\tJUNK\n%E"),
        (RICH, b"T2", b"<Name>T3", b"<Notes>JUNK&#x1;</Notes><Name>T3"),
        (GANTT, b"Base", b"</tasks>", b"<notes>JUNK</notes></tasks>"),
        (sample("decimal-comma-p6.xml"), b"Step 1", b"<Status>", b"<Feedback>JUNK</Feedback><Status>"),
    ],
    ids=range(4),
)
def test_only_text_that_is_used_decides_the_encoding(data, name, place, unused, encoding):
    junk = b"\xef\xbb\xbf\x81\x8d\x98\xe0\x90\xff\x00\x9d" * 40
    data = data.replace(name, "Заливка фундамента".encode(encoding)).replace(place, unused.replace(b"JUNK", junk))
    imported = read(data)
    assert imported.project.jobs[0].name == "Заливка фундамента"
    assert ("read as cp1251" in told(imported)) == (encoding == "cp1251")


def test_a_name_cut_in_the_middle_of_a_letter_keeps_no_file_shut():
    imported = read(PLANT.replace(b"Job A", "Фундамент".encode()[:-1]))
    assert (imported.project.jobs[0].name, "may be garbled: Фундамен" in told(imported)) == ("Фундамен\ufffd", True)


def test_a_western_letter_pasted_into_utf_8_is_kept():
    imported = read(PLANT.replace(b"Job A", "Béton coulé".encode()).replace(b"Job B", b"Ger\xfcst"))
    assert [job.name for job in imported.project.jobs[:2]] == ["Béton coulé", "Gerüst"]


def redated(data, pattern):
    return re.sub(rb"2027-03-(\d\d) (\d\d:\d\d)", lambda m: pattern(at(f"{int(m[1])} {m[2].decode()}")).encode(), data)


@pytest.mark.parametrize(
    "pattern",
    [
        "%d-%b-%y %H:%M",
        "%Y/%m/%d %H.%M",
        "%d-%b-%y %I.%M.%S %p",
        "%Y-%m-%d %H:%M:%S.0",
        "%d.%m.%Y %H:%M",
        "%m/%d/%y %H:%M",
    ],
)
def test_dates_in_any_spelling(pattern):
    data = xer(
        activity("A", "4,5", "1 13:30", "2 10:00", rest="CS_MSOA|2027-03-01 13:30"),
        activity("B", 88, "1 08:00", "16 16:00"),
    )
    assert read(redated(data, lambda moment: moment.strftime(pattern).upper())) == read(data)


@pytest.mark.parametrize("pattern", ["%d/%m/%Y %H:%M", "%m/%d/%y %H:%M", "%y-%m-%d %H:%M"])
def test_the_durations_settle_the_order_of_dates(pattern):
    imported = read(redated(PLANT, lambda moment: moment.strftime(pattern)))
    assert (imported.project, decisive(imported)) == (read(PLANT).project, decisive(read(PLANT)))
    assert "only that fits the durations" in told(imported)


def test_dates_that_could_be_read_two_ways_are_asked_about():
    plain = xer(activity("A", 8, "1 08:00", "1 16:00"))
    data = redated(plain, lambda moment: f"{moment:%d/%m/%Y %H:%M}")
    with pytest.raises(rp.InputError, match=r"'01/03/2027 08:00' could be day first .--date-order dmy. or month first"):
        read(data)
    assert read(data, date_order="dmy").project == read(plain).project


@pytest.mark.parametrize("name", ["Pour\tslab", "Level\t2", "A\tB\tC"])
def test_a_tab_in_a_name_moves_no_cell(name):
    data = xer(activity("A", 8, "1 08:00", "1 16:00", rest="|"))
    spaced = read(data.replace(b"Job A", name.replace("\t", " ").encode()))
    assert read(data.replace(b"Job A", name.encode())).project == spaced.project


def test_resources_that_no_activity_uses_do_not_decide_the_encoding():
    idle = table("RSRC", "rsrc_id rsrc_name", *(f"{key}|Монтажник стальных конструкций" for key in range(9)))
    data = xer(activity("A", 8, "1 08:00", "1 16:00"), rest=idle).decode().encode("cp1251")
    assert read(data.replace(b"Job A", "Béton coulé".encode("cp1252"))).project.jobs[0].name == "Béton coulé"
    assert read(data).project.resources[0].id == "Монтажник стальных конструкций"


def test_names_that_could_be_in_two_languages_keep_no_file_shut():
    imported = read(PLANT.replace(b"Job A", "왝뼝굉".encode("cp949")))
    assert re.search("Chinese.*Korean, as in '왝뼝굉' .--encoding cp949", decisive(imported))


def test_shifts_with_dotted_times_and_a_day_that_ends_at_24():
    assert read(PLANT.replace(b"s|08:00|f|16:00", b"s|08.00|f|16.00")).project == read(PLANT).project
    project = read(PLANT.replace(b"CS_MSOA\t2027-03-04 08:00", b"CS_MSOA\t2027-03-03 24:00")).project
    assert project.jobs[1].constraints[0].date == at("4 00:00")


@pytest.mark.parametrize("ending", [b"\n", b"\r\n", b"\r", b"\n\n"])
def test_a_line_break_in_any_text_of_an_xer(ending):
    data = PLANT.replace(b"Job A", b"Job" + ending + b"A").replace(b"\tCrew", b"\t" + ending + b"Crew")
    assert read(data.replace(b"\x7f\x7f", ending)).project == read(PLANT).project


P6 = sample("two-projects-p6.xml")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (PLANT.replace(b"%R\tB\t1", b"B\t1"), "line 18: .*more cells"),
        (PLANT.replace(b"%R\tX\telse", b"X\telse"), "after line 25: a row does not begin with %R"),
        (P6.replace(b">400<", b">long<"), "activity T2: RemainingDuration is 'long', not a number"),
        (P6.replace(b"05-07T", b"05-37T"), "activity T2: .*FinishDate is '2027-05-37T16:00:00', not a date"),
        (RICH.replace(b"<Active>0", b"<Active>off"), "task 11 'T11': Active is 'off', not yes or no"),
        (RICH.replace(b"PT40H0M0S", b"PT"), "Duration is 'PT', not a duration"),
    ],
    ids=range(6),
)
def test_what_cannot_be_read_is_never_0(data, message):
    with pytest.raises(rp.InputError, match=message):
        read(data)


def test_a_missing_duration_comes_from_the_dates_or_is_told():
    assert read(RICH.replace(b"<Duration>PT40H0M0S</Duration>", b"")).project.jobs[0].duration == 5
    assert read(xer(activity("A", "", "1 08:00", "2 12:00"))).project.jobs[0].duration == 1.5
    assert "taken as 0: job 4" in decisive(read(GANTT.replace(b'15" duration="1"', b'15"')))


def joined(actual_start, first="2027-03-01 08:00\t2027-03-05 17:00", hours=40):
    data = sample("two-projects.xer").decode().replace("P2\t1\t2027-09-06", "P2\t1\t2027-08-02")
    data = data.replace("early_end_date", "early_end_date\tact_start_date")
    data = data.replace("40\t40\t2027-03-01 08:00\t2027-03-05 17:00", f"{hours}\t{hours}\t{first}")
    return read(data.replace("2027-09-10 17:00", f"2027-09-10 17:00\t{actual_start} 08:00").encode())


def test_each_joined_project_goes_on_from_its_own_data_date():
    imported = joined("2027-08-02", "2027-03-01 08:00\t2027-08-13 17:00", hours=24 * 40)
    assert_same_dates(imported, 2)
    assert (doubts(imported.project), decisive(imported)) == ([], "")


def test_a_joined_project_that_is_out_of_date_is_told_and_no_true_actual_date_is_blamed():
    imported = joined("2027-08-02")
    assert_same_dates(imported, 2)
    assert [doubt[:2] for doubt in doubts(imported.project)] == [("no_status", ("T1",))]
    assert "after its own project's data date is taken as it stands: job T2" in decisive(joined("2027-09-08"))


def p6(*changes):
    text = sample("decimal-comma-p6.xml").decode()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return read(text.encode())


def test_primaveras_early_xml_numbers_the_days_from_sunday():
    days = enumerate("Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(), 1)
    changes = [(f">{day}<", f">{number}<") for number, day in days]
    assert p6(*changes, ("APIBusinessObjects", "BusinessObjects"), (">Task Dependent<", ">0<")) == p6()


@pytest.mark.parametrize(("last_minute", "hours"), [("15:35", 7.6), ("15:29", 7.5), ("15:11", 7.2), ("16:00", 8)])
def test_a_shift_in_primaveras_xml_is_given_by_its_last_minute(last_minute, hours):
    assert p6(("15:59", last_minute)).project.jobs[0].duration == pytest.approx(76.5 / hours)


def test_a_heading_that_stands_for_the_project_is_no_summary():
    def summaries(code):
        heading = tag("WBS", Code=code, Name="Works", ObjectId=7) + "<Activity><WBSObjectId>7</WBSObjectId>"
        return [each.id for each in p6(("<Activity>", heading)).project.summaries]

    assert (summaries("P1"), summaries("W")) == ([], ["P1.W"])


@pytest.mark.parametrize(("hours", "duration"), [((64, 80, 120), Pert(8, 10, 15)), ((8, 8, 8), 76.5 / 8)])
def test_primaveras_own_three_point_fields(hours, duration):
    names = ("MinimumDuration", "MostLikelyDuration", "MaximumDuration")
    fields = "".join(f"<{name}>{value}</{name}>" for name, value in zip(names, hours, strict=True))
    assert p6(("<Status>", fields + "<Status>")).project.jobs[0].duration == duration


def test_an_assignment_with_no_rate_spreads_its_work():
    crew = tag("Resource", Name="Crew", ObjectId=1, MaxUnitsPerTime=4)
    work = tag("ResourceAssignment", ActivityObjectId=1, ResourceObjectId=1, PlannedUnits=153)
    project = p6(("<Project>", crew + "<Project>"), ("</Project>", work + "</Project>")).project
    assert project.jobs[0].demands == {"Crew": 2}


def test_a_milestone_placed_by_hand_on_a_day_off_keeps_its_day():
    party = task(2, 0, "6 08:00", "6 08:00", after(1), Manual=1)
    assert last_finish(read(ms_project(task(1, 40, "1 08:00", "5 17:00"), party)).project) == "03-06 08:00"


def test_another_finish_than_the_files_is_shown_with_the_answer():
    longer = task(1, 40, "1 08:00", "12 17:00")
    assert "end on 2027-03-12, but its durations and links end on 2027-03-05" in decisive(read(ms_project(longer)))
    assert decisive(read(ms_project(longer, task(2, 120, "1 08:00", "19 17:00")))) == ""


def test_primaveras_xml_with_links_between_projects_a_baseline_and_holidays():
    link = tag(
        "Relationship", PredecessorActivityObjectId=1, SuccessorActivityObjectId=2, Type="Start to Start", Lag="4,0"
    )
    whole_day = tag("WorkTime", Start="00:00:00", Finish="23:59:00")
    holidays = tag(
        "HolidayOrExceptions",
        tag("HolidayOrException", "<WorkTime/>", Date="2027-04-01T00:00:00"),
        tag("HolidayOrException", whole_day, Date="2027-04-02T00:00:00"),
    )
    baseline = tag("BaselineProject", tag("Activity", Id="T9", ObjectId=9, PlannedDuration=9000), ObjectId=9)
    rest = link + tag("ActivityExpense", PlannedCost=5) + "</Project>" + baseline
    data = P6.decode().replace("</Project></API", rest + "</API")
    imported = read(data.replace("</Calendar>", holidays + "</Calendar>").encode())
    assert [summary.name for summary in imported.project.summaries] == ["Sample", "Second"]
    assert (last_finish(imported.project), "costs; baselines" in told(imported)) == ("05-12 12:00", True)


def test_a_resource_dependent_activity_works_on_its_resources_calendar():
    rest = table("RSRC", "rsrc_id rsrc_name clndr_id", "1|Crew|2") + table("TASKRSRC", "task_id rsrc_id", "A|1")
    assert_same_dates(read(xer(activity("A", 56, "1 08:00", "7 16:00", kind="TT_Rsrc"), rest=rest)), 1)


def test_a_delay_passes_across_inactive_tasks():
    assert last_finish(read(sample("inactive-in-chain.xml")).project, job_1=12) == "03-23 17:00"
    day = {"LinkLag": 4800, "LagFormat": 7}
    chain = (
        task(1, 8, "1 08:00", "1 17:00"),
        task(2, 16, "3 08:00", "5 17:00"),
        task(3, 8, "3 08:00", "3 17:00", after(1, **day), Active=0, OutlineLevel=2),
        task(4, 8, "4 08:00", "4 17:00", after(3), Active=0, OutlineLevel=2),
    )
    for start, finish in ((4, "03-08 17:00"), (2, "03-04 17:00"), (1, "03-03 17:00")):  # as versions of MS Project do
        imported = read(ms_project(*chain, task(5, 8, f"{start} 08:00", f"{start} 17:00", after(4, **day))))
        assert_same_dates(imported, 2)
        assert last_finish(imported.project, job_1=3) == finish


def test_a_split_task_has_only_its_remaining_work_at_risk():
    (job,) = read(sample("split-fixed-duration.xml")).project.jobs
    assert (job.duration, job.done, job.resume) == (5, 0.4, at("17 08:00"))


def test_a_task_that_is_split_before_it_starts_keeps_its_finish():
    pause = tag("TimephasedData", Type=1, Start=at("2 08:00"), Finish=at("4 08:00"), Value="PT0H0M0S")
    rest = tag("Assignments", tag("Assignment", pause, TaskUID=10, ResourceUID=-65535))
    imported = read(ms_project(task(1, 16, "1 08:00", "4 17:00"), rest=rest))
    assert_same_dates(imported, 1)
    assert "split task runs in one piece" in told(imported)


@pytest.mark.parametrize(("finish", "links"), [("3 17:00", 0), ("8 17:00", 1)])
def test_a_task_started_out_of_turn_waits_only_if_ms_project_has_it_wait(finish, links):
    begun = task(2, 16, "2 08:00", finish, after(1), ActualStart=at("2 08:00"), PercentComplete=50)
    imported = read(ms_project(task(1, 40, "1 08:00", "5 17:00"), begun))
    assert (imported.differences, len(imported.project.links)) == ((), links)


def test_a_manual_summary_holds_its_tasks_and_what_follows_it():
    imported = read(
        ms_project(
            task(1, 80, "8 08:00", "19 17:00", Manual=1),
            task(2, 16, "2 08:00", "9 17:00", OutlineLevel=2),
            task(3, 8, "8 08:00", "8 17:00", OutlineLevel=3),
            task(4, 8, "9 08:00", "9 17:00", after(3), OutlineLevel=3),
            task(5, 8, "2 08:00", "2 17:00", OutlineLevel=3, Manual=1),
            task(6, 8, "22 08:00", "22 17:00", after(1)),
        )
    )
    assert_same_dates(imported, 4)
    assert [len(job.constraints) for job in imported.project.jobs] == [1, 0, 1, 1]


def test_availability_is_told_and_is_decisive_where_the_plan_meets_it():
    june = sample("one-availability-period.xml")
    assert "availability changes over time, but it is taken as always there: Crane" in decisive(read(june))
    in_time = read(june.replace(b"2027-06-01", b"2027-01-01"))
    assert ("availability" in told(in_time), decisive(in_time)) == (True, "")
    assert read(june.replace(b"2027-06-01", b"1984-01-01").replace(b"2027-06-30", b"2049-12-31")).notes == ()
    rates = b"max_qty_per_hr\tstart_date\n%R\t1\t0\t2028-1-1\n%R\t1\t4\t2026-10-1"
    assert read(PLANT.replace(b"max_qty_per_hr\n%R\t1\t4", rates)).project.resources[0].capacity == 4


@pytest.mark.parametrize(
    ("changes", "duration"),
    [
        ({}, Pert(4, 5, 12)),
        ({b">4<": b">3,5<", b">12<": b">2 wks<"}, Pert(3.5, 5, 10)),
        ({b"istic<": b"istic (h)<", b">12<": b">48<"}, Pert(0.5, 5, 6)),
        ({b"43767": b"43786", b"43768": b"43787"}, 5),
        ({b">4<": b">Soon<", b">12<": b">Perhaps<"}, 5),
    ],
    ids=["numbers", "texts", "hours", "costs", "words"],
)
def test_a_custom_field_is_an_estimate_if_it_holds_a_time(changes, duration):
    data = sample("number-estimates.xml")
    for old, new in changes.items():
        data = data.replace(old, new)
    assert read(data).project.jobs[0].duration == duration


def test_a_text_field_called_mode_shuts_no_file():
    custom = b'<taskproperties><taskproperty id="c" name="Mode"/></taskproperties><task id="9" duration="1">'
    gantt = GANTT.replace(
        b"</tasks>", custom + b'<customproperty taskproperty-id="c" value="Parallel"/></task></tasks>'
    )
    assert read(gantt).project.jobs[-1].codes == {"Mode": "Parallel"}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (sample("costs-and-baseline.gan"), "the baseline is: First plan .* not imported: costs$"),
        (PLANT.replace(b"\ttarget_qty_per_hr", b"\ttarget_cost"), "not imported: costs"),
        (PLANT.replace(b"%E", table("ODD", "a", "1").encode() + b"%E"), "the table ODD"),
        (PLANT.replace(b"TT_Mile", b"TT_New"), "unknown type or status .* job M"),
        (PLANT.replace(b"%T\tRSRC\n", b"# resources\n%T\tRSRC\n"), "belongs to no row"),
        (PLANT.replace(b"CS_MSOA", b"CS_NEW"), "unknown type, is dropped: job B"),
        (RICH.replace(b"<MaxUnits>", b"<StandardRate>9</StandardRate><MaxUnits>"), "not imported: costs"),
        (RICH.replace(b"<Manual>1</Manual>", b"<OutlineCode/><Priority>900</Priority>"), "outline codes; levelling"),
        (RICH.replace(b"<Manual>1</Manual>", b"<IsSubproject>1</IsSubproject>"), "is one job: job 9"),
        (RICH.replace(b"<ResourceUID>2<", b"<ResourceUID>7<"), "resource that is not in the file is dropped: job 7"),
    ],
    ids=range(10),
)
def test_nothing_is_dropped_without_a_note(data, words):
    assert re.search(words, told(read(data)))
