"""What the strip above the pages says, beside the answer."""

from riskplanner.app.document.document import Document
from riskplanner.app.runs.run import Run
from riskplanner.formats.planners.source import Imported
from riskplanner.model.project.project import Project
from riskplanner.model.results.plans import DESCRIPTIONS
from riskplanner.model.results.result import Result
from riskplanner.reports import overrun_texts, wording
from riskplanner.reports.answer import Step
from riskplanner.reports.import_report import dates_verdict
from riskplanner.study import precompile
from riskplanner.study.progress import best_so_far, proof_text


def own_steps(document: Document) -> list[Step]:
    """The first step of the answer, which needs no run. A large project's lags a moment behind an edit."""
    project, timings = document.timings.project, document.timings.known.values()
    if not timings:
        return []
    time, date = (
        max(each.finish for each in timings),
        max(filter(None, (t.early_finish for t in timings)), default=None),
    )
    text = wording.when(project, time, date) if project.start else wording.length(project, time)
    return [Step("Your schedule", text, time, date, 0, "Links and dates alone, on planned durations.")]


def next_step(project: Project, imported: Imported | None) -> str:
    if not project.jobs:
        return "Type the first job, or paste a list from a spreadsheet."
    if imported and (verdict := dates_verdict(imported)):
        parts = [imported.format, verdict]
    elif project.is_uncertain:
        parts = ["forecast it as it stands, or press Run to search for a better plan"]
    else:
        parts = ["next, say how uncertain the durations are"]
    return " ".join(wording.sentence(part) for part in parts)


def progress(run: Run, *, compiler_busy: bool) -> tuple[str, str]:
    """A heading, and a sentence."""
    monitor = run.monitor
    if run.first_forecast and not monitor.started:
        return f"First forecast: {run.first_forecast}", (
            "That is by the plain priority rule. The search starts once it is compiled for this computer."
        )
    if compiler_busy and any(map(precompile.is_needed, run.needs)) and not monitor.started:
        what = "simulation" if run.restored or precompile.is_needed(precompile.FORECAST) else "search"
        return "Getting ready…", f"The {what} is being compiled for this computer, once. It takes under a minute."
    if run.restored:
        return "Restoring the saved runs…", f"Run {run.label}"
    if run.as_it_stands or (monitor.started and (monitor.ended or monitor.stopped)):
        return "Working out the odds…", f"Run {run.label}"
    best = best_so_far(run.request, monitor, with_bound=False)
    heading = f"Best so far: {best}" if best else "Searching…"
    return heading, f"Run {run.label}, {monitor.seconds:.0f} s. Stop keeps the best plan so far."


def details(run: Run, result: Result) -> str:
    """For those who ask."""
    parts, overrun = [], "" if result.overrun is None else overrun_texts.source(result.overrun)
    if result.plan is not None and result.makespan is not None:
        parts.append("Run {}: {}. {}".format(run.label, *DESCRIPTIONS[result.plan.kind]))
        parts.append("Priorities follow your own dates." * run.as_it_stands)
        parts.append(f"The odds are from {result.makespan.scenarios:,} scenarios." * bool(result.makespan.sd))
    return " ".join(filter(None, [*parts, proof_text(run.request, result), *result.notes, overrun]))
