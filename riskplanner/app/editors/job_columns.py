"""The job table's columns: what each is for, and the sets of them that go together."""

from riskplanner.model.project.project import Project

_EARLY = "By links, calendars and constraints, on planned durations and with resources ignored, as other tools show it."
_LATE = "The latest that keeps the early finish of the project and all constraints, with resources ignored."
_PLAN = "In the current run's plan, within resource limits, if every job takes its planned duration."

#: By title, the width and what to type.
COLUMNS = {
    "ID": (44, "What other jobs call this one under Predecessors."),
    "Name": (136, "Type in the last row to add a job. Indent jobs to make the row above them a summary."),
    "Duration": (
        96,
        "5 is fixed. 4/5/9 or 4-5-9 is best case, most likely, worst case. 0 is a milestone. 3ed is elapsed.",
    ),
    "Best": (56, "The shortest that the job could take."),
    "Likely": (56, "Its most likely duration, which the planned dates use."),
    "Worst": (56, "The longest that the job could take."),
    "Range class": (110, "The name of a class, as made under Give a range. Typing one gives the job its range."),
    "Predecessors": (
        96,
        "IDs, as in 3, 5SS+2. The link types are FS, SS, FF and SF; a lag may be like -1, +4h, +2ed or +50%.",
    ),
    "Successors": (96, "The same links from their other end, typed in the same way."),
    "Resources": (112, "Names with amounts, as in Crane, Fitters[3]. A new name makes a new resource."),
    "Total float": (80, "The working time by which the job can slip before the early finish or a constraint does."),
    "Early start": (96, _EARLY),
    "Early finish": (96, _EARLY),
    "Late start": (96, _LATE),
    "Late finish": (96, _LATE),
    "Baseline start": (96, "As agreed. Set the baseline in the Project menu."),
    "Baseline finish": (96, "As agreed. Set the baseline in the Project menu."),
    "Start variance": (64, "The working time by which the early or actual start is later than the baseline's."),
    "Finish variance": (64, "The working time by which the early or actual finish is later than the baseline's."),
    "Plan start": (96, _PLAN),
    "Plan finish": (96, _PLAN),
    "P50 finish": (96, "The job has finished by then in half of the scenarios."),
    "P80 finish": (96, "The job has finished by then in 80 % of the scenarios."),
    "Critical": (64, "The share of scenarios in which the job is on the chain that decides the finish."),
    "Priority": (64, "Of the jobs that are ready, the plan starts the one with the lowest number first."),
    "Not before": (96, "The plan does not let the job start earlier."),
    "Buffer": (64, "The time before its start for which only the plan holds the job back."),
    "Also waits for": (110, "The jobs that the plan puts before this one, besides its predecessors."),
    "Calendar": (96, "The name of one of the project's calendars, or elapsed. Empty is the project's own."),
    "Constraint": (
        150,
        "A date like 2027-03-01 to start no earlier; or SNET, FNET, SNLT, FNLT, MSO or MFO and a date.",
    ),
    "Actual start": (120, "A date like 2027-03-01, with or without a time of day."),
    "Actual finish": (120, "A job that has finished has no uncertainty left, and needs no resources."),
    "% done": (64, "Only the rest is simulated. Missing actual dates are filled in as planned; 100 finishes the job."),
    "Remaining": (80, "The duration that is left after the status date. The job has then started; 0 finishes it."),
    "Delay cost": (80, "What it costs for each unit of time that the job starts later than planned."),
    "Disruption": (220, "By how much the job is lengthened if it is disrupted: 2, 1/2/5 or discrete(1: 0.7, 2: 0.3)."),
    "Weight": (64, "How likely this job is to be the disrupted one, against the others."),
}
#: The column of an activity code has this before the code's name.
CODE = "Code: "
CODE_COLUMN = (120, "An activity code. It serves to find and filter jobs, and changes no result.")

FROZEN = ("ID", "Name")
THREE_POINTS = ("Best", "Likely", "Worst")
OF_TIMINGS = ("Total float", "Early start", "Early finish", "Late start", "Late finish")
OF_BASELINE = ("Baseline start", "Baseline finish", "Start variance", "Finish variance")
OF_RUNS = ("Plan start", "Plan finish", "P50 finish", "P80 finish", "Critical")
#: Those that only some kinds of plan fill.
OF_PLANS = ("Priority", "Not before", "Buffer", "Also waits for")
DATED = ("Calendar", "Constraint", "Actual start", "Actual finish", "% done", "Remaining")

SETS = {
    "Links and resources": ("Duration", "Predecessors", "Resources", "Early start", "Early finish", *OF_RUNS[3:]),
    "Best, likely and worst": (*THREE_POINTS, "Range class", "Predecessors", "Resources"),
    "Float and late dates": OF_TIMINGS,
    "Dates and progress": ("Duration", *DATED),
    "Baseline and variances": OF_BASELINE,
    "Plan and odds": (*OF_RUNS, *OF_PLANS),
    "Disruptions and delay costs": ("Duration", "Delay cost", "Disruption", "Weight"),
}


def titles_of(project: Project) -> list[str]:
    return [*COLUMNS, *(CODE + name for name in project.code_names())]


def unused_in(project: Project) -> tuple[str, ...]:
    """The columns that are neither shown nor offered."""
    return OF_BASELINE * (project.baseline_finish is None) + ("Range class",) * (not project.range_classes)


def heading(title: str) -> str:
    return title.removeprefix(CODE)
