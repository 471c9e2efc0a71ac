"""Where MS Project does not take a link as it stands: at inactive tasks, and at those that started out of turn."""

from collections.abc import Collection

from msgspec.structs import replace

from riskplanner.formats.planners.bridges import Network
from riskplanner.model.project.parts import Link


def bridge_inactive(network: Network, inactive: Collection[str]) -> None:
    """Since its 2013 version, what follows an inactive task follows that task's predecessors.

    Versions differ on lags and on other links than finish-to-start, so the file's own dates have the last word.
    """
    source, waits, onward = network.source, dict[str, list[Link]](), dict[str, list[Link]]()
    for link in source.links:
        if link.lag_unit == "percent":
            link = replace(link, lag=0, lag_unit="working")
        if link.predecessor in inactive:
            onward.setdefault(link.predecessor, []).append(link)
            after = network.tasks[link.successor]
            after.pinned = after.pinned or "linked from a task that is left out"
        elif link.successor in inactive:
            waits.setdefault(link.successor, []).append(link)
    source.links = [
        link for link in source.links if link.predecessor not in inactive and link.successor not in inactive
    ]

    def kept(link: Link, second: Link) -> Link | None:
        lags = sorted({link.lag or 0, min(second.lag or 0, link.lag or 0), min(link.lag or 0, 0)}, reverse=True)
        return next((each for lag in lags if not network.is_broken(each := replace(link, lag=lag))), None)

    before = len(source.links)
    network.bridge(waits, onward, inactive, kept)
    for link in source.links[before:]:
        network.notes.add_job(
            "a job that follows an inactive task is linked to that task's predecessors", link.successor
        )


def drop_overridden(network: Network) -> None:
    """Unless it is told to split tasks in progress, it lets a task that has started go on."""
    links = []
    for link in network.source.links:
        before, after = network.tasks[link.predecessor].job, network.tasks[link.successor].job
        is_open = not (before.actual_start if link.type[0] == "S" else before.actual_finish)
        if is_open and after.actual_start and not after.actual_finish and network.is_broken(link):
            text = "as the file's dates show, a link into a job that started out of turn is dropped"
            network.notes.add_job(text, after.id)
        else:
            links.append(link)
    network.source.links = links
