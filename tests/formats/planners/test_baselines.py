import csv

import pytest

import riskplanner as rp
from riskplanner.formats.projects import import_file
from riskplanner.model.project.baselines import baseline_dates, own_dates, with_baseline
from riskplanner.study.exporting import write_schedule
from tests.builders import at, changed, dated, planners_project
from tests.formats.planners.test_planners_files import read, sample
from tests.formats.planners.test_planning_tools import ms_project, tag, task, told


def agreed(number, start, finish):
    return tag("Baseline", Number=number, Start=at(start).isoformat(), Finish=at(finish).isoformat())


def test_ms_projects_first_baseline_is_read_and_a_flaw_in_one_refuses_nothing():
    imported = read(
        ms_project(
            task(1, 8, "8 08:00", "8 17:00", agreed(1, "4 08:00", "4 17:00"), agreed(0, "2 08:00", "3 17:00")),
            task(2, 8, "1 08:00", "1 17:00", agreed(1, "4 08:00", "4 17:00")),
            task(3, 8, "1 08:00", "1 17:00", tag("Baseline", Number=0, Start="NA", Finish="NA", Cost=5)),
            task(4, 8, "1 08:00", "1 17:00", tag("Baseline", Number=0, Start="soon", Finish="NA")),
        )
    )
    assert baseline_dates(imported.project) == {"1": (at("2 08:00"), at("3 17:00"))}
    assert "further baselines" in told(imported)
    assert "are out of order, is left out: job 4" in told(imported)


def test_ganttprojects_baseline_runs_for_its_working_days_and_may_precede_the_project():
    data = sample("costs-and-baseline.gan").replace(b"2027-02-22", b"2027-02-25")
    ((start, finish),) = baseline_dates(read(data).project).values()
    assert (f"{start:%m-%d %H:%M}", finish) == ("02-25 08:00", at("2 17:00"))


def xer(assigned, *copies):
    rows = [("1", "", "8"), *copies]
    lines = ["ERMHDR\t19.12", "%T\tPROJECT", "%F\tproj_id\torig_proj_id\tproj_short_name\tsum_base_proj_id"]
    lines += [f"%R\t{key}\t{original}\tP{key}\t{assigned * (not original)}" for key, original, _ in rows]
    lines += ["%T\tTASK", "%F\ttask_id\tproj_id\ttask_code\ttarget_drtn_hr_cnt\ttarget_start_date\ttarget_end_date"]
    lines += [f"%R\t{key}0\t{key}\tA\t8\t{at(f'{day} 08:00')}\t{at(f'{day} 17:00')}" for key, _, day in rows]
    return "\n".join([*lines, "%E"]).encode()


def test_primaveras_baseline_is_the_assigned_copy_and_never_the_planned_dates():
    copies = ("2", "1", "2"), ("3", "1", "3")
    assert baseline_dates(read(xer("3", *copies)).project) == {"A": (at("3 08:00"), at("3 17:00"))}
    assert baseline_dates(read(xer("", copies[0])).project) == {"A": (at("2 08:00"), at("2 17:00"))}
    assert baseline_dates(read(xer("", *copies)).project) == baseline_dates(read(xer("")).project) == {}
    assert (read(xer("3")).project.baseline_finish, "baseline is not in the file" in told(read(xer("3")))) == (
        None,
        True,
    )


def test_primaveras_xml_has_baselines_of_each_project():
    dates = {"PlannedStartDate": at("2 08:00").isoformat(), "PlannedFinishDate": at("4 16:00").isoformat()}
    activities = (tag("Activity", Id=name, ObjectId=number, **dates) for number, name in enumerate(("T1", "T2"), 1))
    copy = tag("BaselineProject", *activities, ObjectId=7, OriginalProjectObjectId=2, Name="Contract")
    imported = read(sample("two-projects-p6.xml").replace(b"</API", copy.encode() + b"</API"))
    assert [job.baseline and job.baseline.finish for job in imported.project.jobs] == [None, at("4 16:00")]
    assert (imported.differences, "the baseline is: Contract" in told(imported)) == ((), True)


def test_a_real_update_without_its_baseline_has_none(data):
    assert import_file(data / "primavera/monthly-update.xer").project.baseline_finish is None


@pytest.mark.parametrize("ending", [".riskplan", ".xml", ".csv", ".xlsx"])
def test_a_baseline_comes_back_from_every_export(tmp_path, ending):
    project = planners_project(3)
    project = with_baseline(project, own_dates(project), {job.id for job in project.jobs[1:]})
    rp.save(project, path := tmp_path / f"site{ending}")
    assert baseline_dates(import_file(path).project) == baseline_dates(project)


def test_a_schedule_has_baseline_columns_only_with_a_baseline_which_changes_no_figure(tmp_path):
    def rows(project):
        write_schedule(rp.simulate(project, scenarios=50), tmp_path / "s.csv", ".csv")
        return list(csv.DictReader((tmp_path / "s.csv").read_text("utf-8-sig").splitlines()))

    site = dated({"a": 5, "b": 3}, [("a", "b")])
    late = changed(with_baseline(site, own_dates(site)), a={"duration": 7})
    plain, tracked = rows(with_baseline(late, {})), rows(late)
    assert [(row["start_variance"], row["finish_variance"]) for row in tracked] == [("0", "2"), ("2", "2")]
    assert tracked[1]["baseline_finish"].startswith("2027-03-10")
    assert tracked[0].keys() - plain[0].keys() == {
        "baseline_start",
        "baseline_finish",
        "start_variance",
        "finish_variance",
    }
    assert [row["finish_p80"] for row in tracked] == [row["finish_p80"] for row in plain]
    assert import_file(tmp_path / "s.csv").project.jobs == late.jobs
