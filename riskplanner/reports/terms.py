"""What the terms of a forecast mean, in a sentence or two each."""

import re

#: Each term with the pattern of the labels that use it, and its meaning. The first that fits a label applies.
_TERMS = (
    (
        "Resources ignored",
        "resources (had no limit|ignored)",
        "The forecast as if there were always enough people and machines, which is what most tools give.",
    ),
    (
        "From your ranges",
        "from your ranges",
        "The forecast from the jobs' ranges, risks and weather alone, before the overrun. Real outcomes spread wider.",
    ),
    (
        "Overrun",
        "overrun|projects have gone",
        "What a project as a whole runs over, for reasons that no job's range holds. It stretches the time that is "
        "left, by what real projects or your own past ones suggest.",
    ),
    (
        "P50, P80, P95",
        r"\bP\d|% sure",
        "P80 is the finish that 80 % of scenarios reach or beat: "
        "one time in five it is later. P50 is an even bet, and P95 a safe promise.",
    ),
    (
        "Planned finish",
        "goes to plan|^planned",
        "The finish if every job takes its most likely time and nothing goes wrong. "
        "It is seldom met, since delays add up where chains of jobs join.",
    ),
    (
        "Your schedule",
        "^your schedule",
        "The dates that links and constraints give on planned durations, with no limit on resources.",
    ),
    (
        "Baseline",
        "^baseline|variance",
        "The dates that were agreed, kept to hold later ones against. "
        "A variance is the working time by which a date is later than its baseline.",
    ),
    (
        "Driving path",
        "^driven by|^adds",
        "The chain of links and waits that decides a job's dates if all goes to plan. "
        "Each step adds the time by which it moves the chain on.",
    ),
    ("Average finish", "^average|^mean", "The mean over all scenarios."),
    ("Chance on time", "on time", "The share of scenarios that finish by the deadline."),
    (
        "Criticality",
        "critical",
        "The share of scenarios in which a job lies on the chain that decides the finish. "
        "Waits for resources count as well as links.",
    ),
    (
        "Sensitivity",
        "sensitivity",
        "Criticality, weighted by the job's spread against the project's. "
        "High for the jobs whose uncertainty matters most.",
    ),
    ("Correlation", "correlation", "How closely two things run long or short together, from -1 to 1."),
    (
        "Scenario",
        "^scenario",
        "One possible course of the project, with every duration, risk and day's weather drawn at random.",
    ),
    (
        "Plan",
        "^plan$",
        "A rule for starting jobs as durations become known, "
        "such as a priority list or a fixed order. Dates come from simulating it.",
    ),
    (
        "Priority",
        "^priority",
        "A job's place in a priority list. When resources come free, the ready job with the lowest number starts.",
    ),
    (
        "Committing crews",
        "committing",
        "Fixing in advance which job hands each crew to which. "
        "That is easier to organise than a priority list, and usually finishes later.",
    ),
    (
        "Maximum lag",
        r"\blag\b|^broken",
        "The longest wait that is allowed between two jobs. It is broken in a scenario with a longer one.",
    ),
    (
        "Buffer",
        "buffer|not before",
        "Idle time before a job's planned start, which lets it start on time although earlier jobs ran late.",
    ),
    (
        "Cost of late starts",
        "late starts",
        "The time by which each job starts later than planned, "
        "times its delay cost, summed and averaged over the scenarios.",
    ),
    (
        "Bound",
        "bound",
        "A value that no plan of this kind can beat. The best possible plan lies between it and the plan found.",
    ),
    (
        "Sampling margin",
        "^behind",
        "The figure after ±. The true value lies within it 19 times in 20; "
        "more scenarios narrow it. Runs that differ by less are too close to tell apart.",
    ),
    (
        "Optimal, feasible",
        "^status(?! date)",
        "An optimal plan is proved best by its solver's own measure. "
        "A feasible one respects all limits, but a better one may exist.",
    ),
)

MEANINGS = {term: meaning for term, _, meaning in sorted(_TERMS)}


def meaning_of(label: str) -> str:
    """Of the term in a figure's label or a column's title, if it has one."""
    return next((meaning for _, pattern, meaning in _TERMS if re.search(pattern, label, re.IGNORECASE)), "")
