import pytest
from msgspec.structs import replace

from riskplanner.model.uncertainty.distributions import Pert
from riskplanner.model.uncertainty.hazards import Disruption
from tests.builders import EXAMPLES, link, project


def turn_to_tab(planner, title):
    page = planner.turn_to(planner.space.resources.tables)
    place = [page.tabs.tabText(place) for place in range(page.tabs.count())].index(title)
    planner.click(page.tabs, page.tabs.tabRect(place).center())
    return {column.title: column.texts for column in page.table.cells.columns}


def test_typed_routings_become_a_shop_whose_sequences_are_shown(planner):
    planner.press("Ctrl+N")
    planner.turn_to(planner.space.resources.orders)
    planner.type("Shafts\tSaw 1 > Lathe 4\tGears\tSaw: 3, Lathe: 1\n")
    assert planner.column("Routing") == ["Saw: 1 → Lathe: 4", "Saw: 3 → Lathe: 1"]
    assert planner.run().makespan.mean == 6  # by Johnson's rule
    table = turn_to_tab(planner, "Machine sequences")
    assert (table["Machine"], table["Order"]) == (["Saw", "Saw", "Lathe", "Lathe"], ["Shafts", "Gears"] * 2)
    rows = planner.turn_to(planner.space.schedule.rows)
    rows.view.setCurrentText("Plan by machine")
    lanes = [
        (row.label, [planner.document.project.positions()[job] for job in row.jobs]) for row in rows.gantt.chart.rows
    ]
    assert lanes == [("Saw", [0, 2]), ("Lathe", [1, 3])]


@pytest.mark.parametrize(
    "block",
    [
        "Order\tMachine\tTime\nShafts\tSaw\t1\nShafts\tLathe\t4/5/8\nGears\tLathe\t2\n",
        "Shafts\tSaw\t1\tLathe\t4/5/8\nGears\tLathe\t2\t\t\n",
        "Shafts\tSaw 1 > Lathe 4/5/8\nGears\tLathe 2\n",
    ],
)
def test_routings_are_pasted_in_one_step(planner, block):
    planner.press("Ctrl+N")
    planner.turn_to(planner.space.resources.orders)
    planner.paste(block)
    jobs = [(job.name, job.duration) for job in planner.document.project.jobs]
    assert jobs == [("Shafts: Saw", 1), ("Shafts: Lathe", Pert(4, 5, 8)), ("Gears: Lathe", 2)]
    planner.press("Ctrl+Z")
    assert planner.document.project.jobs == ()


def test_a_routing_that_cannot_be_read_stays_in_its_cell_until_its_order_goes(planner):
    planner.press("Ctrl+N")
    planner.turn_to(planner.space.resources.orders)
    planner.type("Shafts\tSaw 1 > Lathe\n")
    assert (planner.column("Routing"), "step 2" in planner.document.problems[0].text) == (["Saw 1 > Lathe"], True)
    planner.turn_to(planner.space.jobs)
    planner.click_cell(0, "Name")
    planner.press("Ctrl+-")
    assert (planner.document.project.jobs, planner.document.problems) == ((), [])


def test_a_maximum_lag_is_set_on_the_arrow_and_a_contradiction_is_marked(planner):
    planner.document.open(project({"a": 1, "b": 4}, ["ab"]), None)
    canvas = planner.turn_to(planner.space.network).canvas

    def enter_lags(dialog):
        dialog.least.setText("3")
        dialog.most.setText("2")
        dialog.accept()
        assert dialog.message.text() == "Lag (3) is above max_lag (2)."
        dialog.least.setText("4h")
        return "OK"

    planner.will(enter_lags)
    planner.double_click(canvas, *((planner.node("a") + planner.node("b")) / 2).toTuple())
    before = planner.document.project
    assert before.links == (link("a", "b", "FS", 0.5, 2),)
    planner.document.edit("link", replace(before, links=(*before.links, link("a", "b", "FF", None, 3))))
    assert (planner.document.problems[0].cell, canvas.marks().loop) == (("job", "b", "Predecessors"), (0, 1, 0))


def test_the_chance_of_breaking_each_lag_is_shown(planner):
    planner.window.files.open_example(EXAMPLES / "batch-process.riskplan")
    result = planner.run(600)
    assert "a maximum lag is broken in" in planner.space.banner.answer.text()
    assert len(turn_to_tab(planner, "Maximum lags")["Broken"]) == len(result.max_lags) == 16


def test_disruptions_and_delay_costs_are_typed_in_the_job_table(planner):
    planner.document.open(project({"a": 1}), None)
    planner.space.jobs.columns.choose_set("Disruptions and delay costs")
    planner.click_cell(0, "Delay cost")
    planner.type("3\t1/2/5\t4\n")
    job = planner.document.project.jobs[0]
    assert (job.delay_cost, job.disruption) == (3, Disruption(weight=4, length=Pert(1, 2, 5)))
    planner.retype(planner.turn_to(planner.space.settings.project).disrupted, "2\n")
    assert planner.document.project.disrupted_jobs == 2


def test_a_baseline_shows_what_a_later_deadline_buys_and_is_outdated_by_one(planner):
    planner.window.files.open_example(EXAMPLES / "operating-theatre.riskplan")
    result = planner.run(60)
    assert planner.space.banner.answer.text().startswith("Late starts cost")
    assert sum(row.buffer for row in result.schedule) == pytest.approx(540 - 465, abs=0.5)
    page = planner.turn_to(planner.space.forecast.deadlines)
    planner.wait_for_runs()
    assert "more, the cost of late starts goes from" in page.summary.text()
    assert "Late starts" in [
        column.title for column in planner.turn_to(planner.space.runs_page.compare).table.cells.columns
    ]
    planner.document.edit("deadline", replace(planner.document.project, deadline=560))
    assert (planner.window.runs.current.out_of_date, planner.window.runs.current.result) == (True, result)


def test_the_robust_makespan_is_marked_beside_the_percentile_that_it_is_for(planner):
    planner.window.files.open_example(EXAMPLES / "batch-process.riskplan")
    bar = planner.window.run_bar
    bar.aim.setCurrentIndex(bar.aim.findData("p90"))
    bar.solver.setCurrentIndex(bar.solver.findData("rls-sldr"))
    result = planner.run(50)
    plot = planner.turn_to(planner.space.forecast).chart.plot
    places = {item.toPlainText().split()[0]: item.pos().x() for item in plot.items if hasattr(item, "toPlainText")}
    assert (places["P90"], places["Robust"]) == (result.makespan.p90, result.findings[0].value)


def test_switches_and_numbers_are_set_in_the_options_form(planner):
    planner.document.open(project({"a": 1}), None)
    bar = planner.window.run_bar
    bar.solver.setCurrentIndex(bar.solver.findData("lin-fs"))
    planner.will(lambda form: form.fields["dominance"].click() or form.fields["truncation"].setValue(0.9) or "OK")
    bar.options_action.trigger()
    options = bar.settings.options["lin-fs"]
    assert (options["dominance"], options["truncation"], options["sorting"]) == (False, 0.9, True)
