"""What replanning has kept, and what that cost."""

from collections.abc import Sequence

from riskplanner.model.project.project import Project
from riskplanner.model.results.runs import Finding
from riskplanner.reports import wording


def replanning_text(project: Project, findings: Sequence[Finding]) -> str:
    """Nothing for a run that did not replan."""
    found = {each.name: each for each in findings}
    if "starts_kept" not in found:
        return ""

    def count(name: str) -> int:
        return round(found[name].value)

    def gain(name: str) -> str:
        value = found[name].value
        if found[name].kind == "share":
            return f"{100 * value:.0f} points of the chance on time" * (value >= 0.005)
        return wording.change(project, value)[1:] * (value >= 0.0025 * found["near_term"].value)

    jobs, near = (count(f"{part}starts_kept") + count(f"{part}starts_moved") for part in ("", "near_"))
    text = (
        f"Replanned from the plan in force: {count('starts_kept'):,} of its {wording.counted(jobs, 'open start')} stay"
    )
    if near:
        text += f", and {count('near_starts_kept'):,} of the {near:,} in the next "
        text += wording.change(project, found["near_term"].value)[1:]
    if gained := gain("replanning_gain"):
        text += f". Its order was changed to gain {gained}; unchanged, {count('starts_moved_unchanged'):,} would move"
    elif count("starts_reordered"):
        text += ". Its order was adjusted to keep starts near their dates"
    elif count("starts_moved"):
        text += ". Its order stays: the others move with the changes to the project"
    if more := gain("free_search_gain"):
        moves = wording.counted(count("free_starts_moved"), "start")
        return f"{text}. A free search would gain {more} more, and move {moves}."
    return f"{text}. A free search would gain no more."
