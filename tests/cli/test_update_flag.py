from pathlib import Path

from msgspec.structs import replace
from pypdf import PdfReader

import riskplanner as rp
from riskplanner.model.project.baselines import own_dates, with_baseline
from riskplanner.model.uncertainty.distributions import Uniform
from tests.builders import at, changed, dated

QUICK = ("--solver", "lft", "--scenarios", 2000)


def test_each_month_takes_the_newer_export_and_keeps_its_forecast(command):
    theirs = dated({"dig": 5, "pour": 10}, [("dig", "pour")])
    rp.save(changed(with_baseline(theirs, own_dates(theirs)), pour={"duration": Uniform(5, 15)}), "site.riskplan")
    done = {"actual_start": at("1 08:00"), "actual_finish": at("9 17:00")}
    rp.save(changed(replace(theirs, status_date=at("9 17:00")), dig=done), "march.xml")
    assert command("solve", "site.riskplan", *QUICK, "--save", "site.riskplan").code == 0
    assert "jobs that have finished: dig" in command("check", "site.riskplan", "--update-from", "march.xml").out

    flags = ("--update-from", "march.xml", "--save", "site.riskplan", "--pdf", "r.pdf", "--pdf-sections", "all")
    ending = command("solve", "site.riskplan", *QUICK, *flags)
    assert "Baseline 19 Mar 2027 Your schedule 23 Mar 2027 +2 working days" in " ".join(ending.out.split())
    assert "march.xml: jobs that have finished (1)" in ending.err
    saved = rp.load("site.riskplan")
    assert (saved.jobs[1].duration, [run.project is None for run in saved.runs]) == (Uniform(5, 15), [False, True])
    assert [(each.status_date, each.planned) for each in saved.forecasts] == [
        (None, at("19 17:00")),
        (at("9 17:00"), at("23 17:00")),
    ]
    # The P80 of pour is 13 days, give or take sampling error.
    assert [each.p80.day for each in saved.forecasts] in ([24, 26], [25, 29])
    text = " ".join(" ".join(page.extract_text() for page in PdfReader("r.pdf").pages).split())
    assert "The forecast at each update" in text
    assert "9 Mar 2027 23 Mar 2027" in text
    assert "pour 8 Mar 2027 10 Mar 2027 +2 19 Mar 2027 23 Mar 2027 +2" in text


def test_the_newer_export_is_never_written_over_and_a_wrong_one_is_named(command):
    rp.save(dated({"dig": 5}), "site.riskplan")
    rp.save(dated({"code": 5}), "other.csv")
    rp.save(dated({"dig": 6}), "march.csv")
    before, ending = Path("march.csv").read_bytes(), command("check", "site.riskplan", "--update-from", "other.csv")
    assert (ending.code, "other.csv: it is another schedule" in ending.err) == (2, True)
    assert command("convert", "site.riskplan", "march.csv", "--update-from", "march.csv").code == 2
    assert Path("march.csv").read_bytes() == before
