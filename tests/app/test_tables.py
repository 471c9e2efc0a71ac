import random
from contextlib import suppress
from copy import deepcopy

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from riskplanner.app.editors.duration_editor import converted
from riskplanner.app.editors.sheet import Entry
from riskplanner.charts.plots.density import span_of
from riskplanner.model.project import edits
from riskplanner.model.uncertainty import distributions as laws
from riskplanner.model.uncertainty.density import shape_of
from riskplanner.model.validation.errors import InputError
from tests.builders import EVERY_KIND, link, planners_project, with_hazards

SHIFT, CONTROL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier
THREE = "Dig\t2\t\tCrew\nPour\t3\t1\tCrew[2]\nCure\t4\t2\t\n"


@pytest.fixture
def three(planner):
    planner.press("Ctrl+N")
    planner.paste(THREE)
    return planner


def test_a_paste_is_one_step_to_undo_and_redo(three):
    pasted = three.document.project
    assert [each.capacity for each in pasted.resources] == [2]
    three.press("Ctrl+Z")
    assert (three.document.project.jobs, three.document.project.resources) == ((), ())
    three.press("Ctrl+Y")
    assert three.document.project == pasted


def test_enter_goes_down_so_that_names_can_be_typed_one_after_another(planner):
    planner.press("Ctrl+N")
    planner.type("One\nTwo\nThree\n")
    assert planner.column("Name") == ["One", "Two", "Three"]


def test_a_header_row_says_which_column_is_which_and_links_may_point_down(planner):
    planner.press("Ctrl+N")
    planner.paste('Predecessors\tTask Name\tID\nB\t"Two\tcells"\tA\n\t\t\n\tFirst\tB\n')
    assert (planner.column("Name"), planner.document.project.links) == (["Two\tcells", "First"], (link("B", "A"),))


def test_a_block_that_is_too_wide_changes_nothing(three):
    before = three.document.project
    three.will("OK")
    three.paste("1\t2\t3\t4\t5\t6\n")
    assert (three.document.project, "has 6 columns" in three.told[0]) == (before, True)


def test_copied_rows_get_new_ids_and_keep_their_links_among_themselves(three):
    three.click_cell(1, "ID")
    three.click_cell(2, "Resources", SHIFT)
    three.press("Ctrl+C")
    three.click_cell(3, "Name")
    three.press("Ctrl+V")
    assert (three.column("ID"), three.column("Predecessors")) == (list("12345"), ["", "1", "2", "1", "4"])


def test_a_name_like_a_formula_is_copied_as_text_and_pasted_back(three):
    three.type("=SUM(A1)\n")
    three.press("Up", "Ctrl+C", "Down", "Ctrl+V")
    assert (QApplication.clipboard().text(), three.column("Name")[1]) == ("'=SUM(A1)\n", "=SUM(A1)")


def test_fill_down_and_pasting_one_value_into_many_cells(three):
    three.click_cell(0, "Duration")
    three.click_cell(2, "Duration", SHIFT)
    three.press("Ctrl+D")
    assert three.column("Duration") == ["2"] * 3
    three.click_cell(1, "Duration", CONTROL)
    three.paste("1/2/3")
    assert three.column("Duration") == ["1/2/3", "2", "1/2/3"]


def test_text_that_cannot_be_read_stays_marked_in_its_cell_and_blocks_a_run(three):
    three.click_cell(1, "Duration")
    three.type("9/5/4\n")
    assert (three.column("Duration")[1], three.document.project.jobs[1].duration) == ("9/5/4", 3)
    assert three.space.problems.item(0).text() == "Job '2', Duration: low (9) is above mode (5)."
    three.will("OK")
    three.press("F5")
    assert three.window.runs.all == []
    three.press("Up")
    three.type("4/5/9\n")
    assert not three.space.problems.isVisible()


def test_a_typed_loop_is_named_and_not_made(three):
    three.click_cell(0, "Predecessors")
    three.type("3\n")
    assert "loop: " in three.document.problems[0].text
    assert len(three.document.project.links) == 2


def test_a_link_to_a_job_still_to_come_is_made_when_it_comes(three):
    three.click_cell(0, "Predecessors")
    three.type("4\n")
    three.click_cell(3, "Name")
    three.type("Survey\n")
    assert (three.document.problems, link(4, 1) in three.document.project.links) == ([], True)


def test_links_follow_a_new_id_and_go_with_a_removed_job(three):
    three.click_cell(1, "ID")
    three.type("P\n")
    assert three.column("Predecessors") == ["", "1", "P"]
    three.click_cell(1, "ID")
    three.click_cell(1, "Resources", SHIFT)
    three.press("Del")
    assert (three.column("Name"), three.document.project.links) == (["Dig", "Cure"], ())


def test_a_capacity_below_a_demand_is_marked_and_can_still_be_saved_and_reopened(three, tmp_path):
    three.turn_to(three.space.resources.capacities)
    three.click_cell(0, "Capacity")
    three.type("1\n")
    three.will(tmp_path / "p.riskplan", tmp_path / "p.riskplan")
    three.press("Ctrl+S", "Ctrl+N", "Ctrl+O")
    three.click(
        three.space.problems.viewport(), three.space.problems.visualItemRect(three.space.problems.item(0)).center()
    )
    assert (three.space.jobs.view.currentIndex().row(), three.document.problems[0].cell) == (
        1,
        ("job", "2", "Resources"),
    )


def test_a_range_for_the_selected_jobs(three):
    three.click_cell(0, "Name")
    three.click_cell(2, "Name", CONTROL)
    three.will(lambda dialog: dialog.longer.setValue(100) or "Apply")
    three.press("Ctrl+R")
    assert three.column("Duration") == ["1.6/2/4", "3", "3.2/4/8"]


def test_the_density_follows_each_key_and_the_job_changes_on_enter(three):
    three.click_cell(0, "Duration")
    three.type("1/2/3\n")
    three.press("Up")
    editor = three.space.schedule.panel.duration
    three.retype(editor.fields["high"], "30")
    assert (span_of(shape_of(editor.chart.duration))[1] > 30, three.column("Duration")[0]) == (True, "1/2/3")
    three.type("\n")
    assert three.column("Duration")[0] == "1/2/30"
    three.retype(editor.fields["low"], "7\n")
    assert (editor.message.text(), three.column("Duration")[0]) == ("Low (7) is above mode (2).", "1/2/30")


@pytest.mark.parametrize("kind", ["fixed", *laws.KINDS])
def test_any_duration_converts_to_any_kind(kind):
    assert {laws.kind_of(converted(each, kind)) for each in (0, 5, laws.Uniform(-9, 1), *EVERY_KIND)} == {kind}


@pytest.mark.parametrize("seed", range(4))
def test_any_sequence_of_edits_is_undone_and_redone_exactly(planner, seed):
    rng, document, space = random.Random(seed), planner.document, planner.space
    document.open(with_hazards(planners_project(seed)), None)
    texts = ["", "1", "j2", "j3, j4SS-1", "1/2/3", "Crane[2]", "x y", "[", "50 %", "2027-03-09", "Saw: 1 > Mill: 2"]
    pages = (
        space.jobs,
        space.jobs,
        space.resources.capacities,
        space.resources.orders,
        space.risks.register,
        space.risks.correlations,
    )
    states = [deepcopy(document.state)]
    for _ in range(200):
        cells, project = rng.choice(pages).view.cells, document.project
        rows = [rng.randrange(cells.rowCount()) for _ in range(3)]
        row, ends = rng.randrange(len(project.ids()) + 1), rng.choices([*sorted(project.ids()), "none"], k=2)
        with suppress(InputError):
            match rng.randrange(9):
                case 0:
                    document.edit(
                        "remove", cells.sheet.without(each for each in rows[:1] if each < len(cells.sheet.ids))
                    )
                case 1:
                    document.edit("insert", edits.insert_jobs(project, row))
                case 2:
                    document.edit("indent", edits.indent(project, range(row)[-1:], rng.choice([1, -1])))
                case 3:
                    document.edit("link", edits.add_link(project, link(*ends)))
                case 4:
                    document.history.undo()
                case _:
                    cells.fill("edit", [Entry(each, rng.choice(cells.titles), rng.choice(texts)) for each in rows])
        states[document.history.index() :] = [deepcopy(document.state)]
    assert len(states) > 60
    for state in reversed(states[:-1]):
        document.history.undo()
        assert document.state == state
    for state in states[1:]:
        document.history.redo()
        assert document.state == state


@pytest.mark.parametrize(("answer", "kept"), [("Cancel", 4), ("Discard", 0)])
def test_closing_a_project_asks_about_unsaved_work_even_in_a_cell_being_typed(three, answer, kept):
    three.document.history.setClean()
    three.click_cell(3, "Name")
    three.type("Half a na")
    three.will(lambda dialog: dialog.button(getattr(dialog.StandardButton, answer)).text().replace("&", ""))
    three.press("Ctrl+N")
    assert (three.told, len(three.document.project.jobs)) == (["Save the changes to “Untitled project”?"], kept)


def test_closing_the_window_can_be_cancelled(three):
    three.will("Cancel")
    assert not three.window.close()


def test_a_file_that_cannot_be_read_leaves_the_open_project_alone(three, tmp_path):
    (tmp_path / "bad").write_text('{"format": "riskpl')
    three.document.history.setClean()
    three.will(tmp_path / "bad", "OK")
    three.press("Ctrl+O")
    assert ("cut short" in three.told[0], len(three.document.project.jobs)) == (True, 3)
