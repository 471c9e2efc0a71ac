"""What a resource implies for heads, or from the other side for tails (section 5.2.5).

No rule cuts off an order whose makespan is within `limit`. Each takes a group that is sorted for its side, and
returns False if it finds that there is no such order.
"""

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.simulation.jit.intrinsics import later
from riskplanner.solvers.job_shop.tree.constraint_model import LEADERS, Groups, Model
from riskplanner.solvers.job_shop.tree.time_windows import Node, has, tighten

# The rows of a group's room.
_HEAD, _TAIL, _LENGTH, _FOUND, _ENDS = range(5)
_TIME, _CHANGE = 0, 1


@inlined
def sort_group(groups: Groups, margin: Floats, group: int, side: int) -> None:
    """By insertion, since little changes from node to node."""
    member, first = groups.member, groups.first[group]
    for last in range(first + 1, groups.first[group + 1]):
        job, place = member[side, last], last
        while place > first and margin[side, member[side, place - 1]] > margin[side, job]:
            member[side, place] = member[side, place - 1]
            place -= 1
        member[side, place] = job


@leaf
def edge_finding(model: Model, groups: Groups, node: Node, group: int, side: int, limit: float) -> bool:
    """Nuijten's edge finder: a job that can be neither before nor among a set of a machine's jobs follows them all."""
    room, first = groups.room, groups.first[group]
    size = groups.first[group + 1] - first
    for place in range(size):
        job = groups.member[side, first + place]
        room[_HEAD, place] = room[_FOUND, place] = node.margin[side, job]
        room[_TAIL, place], room[_LENGTH, place] = node.margin[1 - side, job], model.duration[job]
    for last in range(size):  # the sets are of jobs that are due no later than this one
        tail, work, end = room[_TAIL, last], 0.0, -np.inf
        for step in range(size):
            back = np.uint64(size - 1 - step)
            inside = room[_TAIL, back] >= tail
            work += room[_LENGTH, back] * inside
            room[_ENDS, back] = end = later(end, room[_HEAD, back] + work if inside else -np.inf)
        due, end_of_earlier = limit - tail, -np.inf
        if end > due:
            return False
        for place in range(size):
            head, length = room[_HEAD, place], room[_LENGTH, place]
            inside = room[_TAIL, place] >= tail
            found = room[_ENDS, place] if head + work + length > due else 0.0
            found = end if end_of_earlier + length > due else found
            room[_FOUND, place] = later(room[_FOUND, place], 0.0 if inside else found)
            end_of_earlier = later(end_of_earlier, head + work if inside else -np.inf)
            work -= length * inside
    for place in range(size):
        if room[_FOUND, place] > room[_HEAD, place] + model.tiny:
            tighten(node, side, groups.member[side, first + place], room[_FOUND, place])
    return True


@inlined
def _insert_event(room: Floats, count: int, time: float, change: float) -> None:
    while count and room[_TIME, count - 1] > time:
        room[_TIME, count], room[_CHANGE, count] = room[_TIME, count - 1], room[_CHANGE, count - 1]
        count -= 1
    room[_TIME, count], room[_CHANGE, count] = time, change


@leaf
def timetable(model: Model, groups: Groups, node: Node, group: int, side: int, limit: float) -> bool:
    """A job runs from its latest start to its earliest finish at least. No other starts where it would not fit."""
    room, margin, capacity, events = groups.room, node.margin, groups.capacity[group], 0
    for place in range(groups.first[group], groups.first[group + 1]):
        job = groups.member[side, place]
        begin, end = limit - margin[1 - side, job] - model.duration[job], margin[side, job] + model.duration[job]
        for each in range(2 if begin < end else 0):
            _insert_event(room, events, end if each else begin, (1 - 2 * each) * groups.amount[group, job])
            events += 1
    for place in range(groups.first[group], groups.first[group + 1]):
        job = groups.member[side, place]
        head, length, load = margin[side, job], model.duration[job], 0.0
        begin, end = limit - margin[1 - side, job] - length, head + length
        for event in range(events - 1 if length > 0 else 0):
            since, until, load = room[_TIME, event], room[_TIME, event + 1], load + room[_CHANGE, event]
            if since >= head + length:
                break
            own = 0.0 if begin <= since < end else groups.amount[group, job]
            if until > max(since, head) and load + own > capacity:
                if not own:
                    return False
                head = until
        if head > margin[side, job] + model.tiny:
            tighten(node, side, job, head)
    return True


@leaf
def balance_constraint(model: Model, groups: Groups, node: Node, group: int, side: int, limit: float) -> None:
    """Laborie's balance constraint: of the jobs sure to have begun when one starts, enough must have ended."""
    margin, duration, first, end = node.margin, model.duration, groups.first[group], groups.first[group + 1]
    for place in range(first, end):
        job = groups.member[side, place]
        head = margin[side, job]
        while duration[job] > 0:
            load, next_end = groups.amount[group, job], np.inf
            for other_place in range(first, end):
                other = groups.member[side, other_place]
                finish, latest_start = (
                    margin[side, other] + duration[other],
                    limit - margin[1 - side, other] - duration[other],
                )
                begun = latest_start <= head or has(model.sets, LEADERS + side, job, other)
                if begun and other != job and duration[other] > 0 and finish > head:
                    load, next_end = load + groups.amount[group, other], min(next_end, finish)
            if load <= groups.capacity[group]:
                break
            head = next_end
        if head > margin[side, job] + model.tiny:
            tighten(node, side, job, head)


@leaf
def energy_precedence(model: Model, groups: Groups, node: Node, group: int, side: int) -> None:
    """Laborie's companion rule: a job waits until the resource can have done all the work that is ordered before it."""
    margin, first, end = node.margin, groups.first[group], groups.first[group + 1]
    share = 1 / groups.capacity[group]
    for place in range(end - 1, first + 1, -1):  # backwards, so that the heads that are read stay sorted
        job, head = groups.member[side, place], 0.0
        for other_place in range(first, place):
            other = groups.member[side, other_place]
            done = later(head, margin[side, other]) + model.duration[other] * groups.amount[group, other] * share
            head = done if has(node.related, side, job, other) else head
        if head > margin[side, job] + model.tiny:
            tighten(node, side, job, head)
