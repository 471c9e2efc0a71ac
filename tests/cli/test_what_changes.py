import json
from pathlib import Path

from pypdf import PdfReader

import riskplanner as rp
from tests.builders import changed, three_lifts


def test_the_changes_are_in_the_text_the_report_and_the_json(command):
    rp.save(three_lifts(), "site.riskplan")
    text = command("solve", "site.riskplan", "--max-steps", 300, "--scenarios", 5, "--pdf", "site.pdf").out
    report = " ".join(" ".join(page.extract_text() for page in PdfReader("site.pdf").pages).split())
    for told in ("Hold unload1 until lift1 has started", "get 8 of the 9 working days", "Takes over crane from lift1"):
        assert (told in text, told in report) == (True, True)
    changes = command("solve", "site.riskplan", "--max-steps", 300, "--scenarios", 5, "--json").json["changes"]
    assert [(each["job"], each["later"], each["by"]) for each in changes["moves"]] == [
        (f"unload{stage}", 3, [f"lift{stage}"]) for stage in (1, 2, 3)
    ]
    Path("few.json").write_text(json.dumps(changes["few_changes"]))
    assert command("simulate", "site.riskplan", "--plan", "few.json", "--json").json["makespan"]["p80"] == 3 * 13 + 1


def test_it_replans_from_a_result_or_from_the_run_in_the_same_file(command):
    rp.save(three_lifts(), "site.riskplan")
    quick = ("--max-steps", 300, "--scenarios", 5, "--json")
    Path("old.json").write_text(command("solve", "site.riskplan", *quick, "--save", "old.riskplan").out)
    rp.save(changed(three_lifts(), build2={"duration": 11}), "site.riskplan")
    for source in ("old.json", "old.riskplan", "new.riskplan"):
        findings = command("solve", "site.riskplan", *quick, "--replan-from", source, "--save", "new.riskplan").json[
            "findings"
        ]
        assert (findings["starts_moved"], findings["free_search_gain"]) == (4 * (source != "new.riskplan"), 0)
    refused = command("solve", "site.riskplan", "--replan-from", "site.riskplan")
    assert (refused.code, "site.riskplan: there is no plan in it" in refused.err) == (2, True)
    assert command("solve", "site.riskplan", "--replan-from", "old.json", "--csv", "old.json").code == 2
