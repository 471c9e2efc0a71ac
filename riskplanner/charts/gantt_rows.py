"""Which jobs go on which row of a Gantt chart."""

from typing import Literal, NamedTuple

from riskplanner.model.result import Result

Grouping = Literal["job", "start", "resource"]


class Row(NamedTuple):
    """`jobs` are places in the project. A resource has a row for each job it serves at once."""

    tag: str
    label: str
    jobs: list[int]
    begins_group: bool = True


def gantt_rows(result: Result, grouping: Grouping) -> list[Row]:
    project, schedule = result.project, result.schedule
    places = list(range(len(schedule)))
    if grouping != "job":
        places.sort(key=lambda place: (schedule[place].start, schedule[place].finish))
    if grouping != "resource":
        return [Row(project.jobs[place].id, project.jobs[place].label, [place]) for place in places]

    users: dict[str | None, list[int]] = {resource.id: [] for resource in project.resources}
    for place in places:
        if schedule[place].finish > schedule[place].start:
            needed: list[str | None] = [name for name, units in project.jobs[place].demands.items() if units]
            for resource in needed or [None]:
                users.setdefault(resource, []).append(place)
    labels: dict[str | None, str] = {resource.id: resource.label for resource in project.resources}
    rows = []
    for name, jobs in users.items():
        lanes: list[list[int]] = [[]]
        for place in jobs:
            start = schedule[place].start + 1e-9
            lane = next((lane for lane in lanes if not lane or schedule[lane[-1]].finish <= start), None)
            if lane is None:
                lanes.append([place])
            else:
                lane.append(place)
        rows.append(Row("", labels.get(name, "No resource"), lanes[0]))
        rows += [Row("", "", lane, begins_group=False) for lane in lanes[1:]]
    return rows
