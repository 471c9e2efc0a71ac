"""Which days are workable, as 32 days to a word, and when a job has had enough of them.

A word is a pure function of the weather, the scenario and its number, so there is no horizon. Words are made
for a whole block of scenarios when one first needs them. Counting a word's bits passes 32 days at once.
"""

import numpy as np
from numpy.typing import NDArray

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Workability
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.simulation.jit.intrinsics import count_bits, count_narrow_bits, later, mix
from riskplanner.simulation.sampling.draws import random_bits

#: A probability has so many binary digits. One further row of a table marks the days that are always workable.
DIGITS = 12
_HAIR = 1e-9

Narrow = NDArray[np.int32]


@inlined
def is_exposed(workability: Workability, job: int) -> bool:
    return len(workability.of_job) > 0 and workability.of_job[job] >= 0


@inlined
def begin_block(workability: Workability, first: int) -> None:
    """The lanes are now the scenarios from `first` on."""
    for weather in range(len(workability.made)):
        workability.made[weather] = 0
        for lane in range(workability.seeds.shape[1]):
            workability.seeds[weather, lane] = random_bits(workability.keys[weather], first + lane)


@inlined
def _with_digit(days: np.uint32, digit: np.uint32, seed: np.uint32, salt: np.uint32) -> np.uint32:
    """Halve each day's chance, and add a half where the digit is set: from the last digit up, that spells it."""
    coins = mix(np.uint32(seed ^ salt))
    return np.uint32((coins & (days | digit)) | (days & digit))


@leaf
def _make(workability: Workability, weather: int, number: int, row: int) -> None:
    """Put a word, for every lane, into a row of the cache."""
    table, seeds, cache, years = (
        workability.tables,
        workability.seeds,
        workability.cache,
        workability.recorded_years[weather],
    )
    place, lanes = number % table.shape[1], seeds.shape[1]
    for lane in range(lanes):
        cache[weather, row, lane] = table[weather, place, np.int64(seeds[weather, lane]) * years >> 32] if years else 0
    for digit in range(0 if years else DIGITS):
        plane, salt = table[weather, place, digit], mix(np.uint32(number * DIGITS + digit + 1))
        for lane in range(lanes):
            cache[weather, row, lane] = _with_digit(cache[weather, row, lane], plane, seeds[weather, lane], salt)
    for lane in range(0 if years else lanes):
        cache[weather, row, lane] |= table[weather, place, DIGITS]


@leaf
def _make_up_to(workability: Workability, weather: int, number: int) -> None:
    """Beyond the cache, its last row is made anew each time."""
    last = workability.cache.shape[1] - 1
    for earlier in range(workability.made[weather], min(number, last)):
        _make(workability, weather, earlier, earlier)
    _make(workability, weather, number, min(number, last))
    workability.made[weather] = min(number + 1, last)


@inlined
def _word(workability: Workability, weather: int, lane: int, number: int) -> int:
    if number >= workability.made[weather]:
        _make_up_to(workability, weather, number)
    return int(workability.cache[weather, min(number, workability.cache.shape[1] - 1), lane])


@inlined
def _place_of_bit(word: int, count: int) -> int:
    """Where the word's `count`th set bit is."""
    place = 0
    for width in (16, 8, 4, 2, 1):
        below = count_bits((word >> place) & ((1 << width) - 1))
        beyond = -int(below < count)  # a mask, since a branch here could not be foreseen
        place, count = place + (width & beyond), count - (below & beyond)
    return place


@inlined
def day_of(workability: Workability, time: float) -> int:
    return int(time * workability.days_per_unit + _HAIR)


@inlined
def is_workable(workability: Workability, job: int, lane: int, day: int) -> bool:
    return bool(_word(workability, workability.of_job[job], lane, day >> 5) >> (day & 31) & 1)


@leaf
def next_day(workability: Workability, job: int, lane: int, day: int, last: int, workable: bool) -> int:
    """The first day from `day` on that is workable, or that is not; `last` + 1 if there is none by then."""
    while day <= last:
        word = _word(workability, workability.of_job[job], lane, day >> 5)
        word = (word if workable else word ^ 0xFFFFFFFF) >> (day & 31)
        if word:
            return min(day + count_bits((word & -word) - 1), last + 1)
        day = (day | 31) + 1
    return last + 1


@leaf
def finish_on_even_days(workability: Workability, job: int, lane: int, start: float, duration: float) -> float:
    """Where the clock counts working days of one length, the finish is the nth workable one."""
    weather, day = workability.of_job[job], day_of(workability, start)
    word = _word(workability, weather, lane, day >> 5) >> (day & 31)
    days = duration * workability.days_per_unit + (word & 1) * max(start * workability.days_per_unit - day, 0.0)
    wanted = max(int(np.ceil(days - _HAIR)), 1)
    of_last_day = days - (wanted - 1)
    while count_bits(word) < wanted:
        wanted -= count_bits(word)
        day = (day | 31) + 1
        word = _word(workability, weather, lane, day >> 5)
    return max(start + duration, (day + _place_of_bit(word, wanted) + of_last_day) / workability.days_per_unit)


@inlined
def _fetch(workability: Workability, weather: int, latest: int, numbers: Narrow, words: Narrow) -> bool:
    """Each lane's word, if all up to `latest` fit in the cache."""
    cache = workability.cache
    if latest >= cache.shape[1] - 1:
        return False
    if latest >= workability.made[weather]:
        _make_up_to(workability, weather, latest)
    for lane in range(len(words)):
        words[lane] = cache[np.uint64(weather), np.uint64(numbers[lane]), lane]
    return True


@leaf
def _all_lanes(
    workability: Workability, job: int, starts: Floats, durations: Floats, finishes: Floats, room: Narrow
) -> bool:
    """`finish_on_even_days` for all lanes in step, which leaves no branch to guess. False beyond the cache."""
    weather, per_unit, lanes = workability.of_job[job], workability.days_per_unit, len(starts)
    numbers, words, masks, wanted = room[0], room[1], room[2], room[3]
    last_start = longest = 0.0
    for lane in range(lanes):
        last_start, longest = later(last_start, starts[lane]), later(longest, durations[lane])
    if (last_start + longest) * per_unit > 2**30:
        return False
    latest = day_of(workability, last_start) >> 5
    for lane in range(lanes):
        day = np.int32(starts[lane] * per_unit + _HAIR)
        numbers[lane], masks[lane] = day >> 5, -1 << (day & 31)
    if not _fetch(workability, weather, latest, numbers, words):
        return False
    for lane in range(lanes):
        day = np.int32(starts[lane] * per_unit + _HAIR)
        begun = later(starts[lane] * per_unit - day, 0.0) if words[lane] & masks[lane] & -masks[lane] else 0.0
        days = durations[lane] * per_unit + begun
        whole = later(np.ceil(days - _HAIR), 1.0)
        wanted[lane], finishes[lane] = np.int32(whole), days - whole + 1  # the part of its last day
    while True:
        pending = np.int32(0)
        for lane in range(lanes):
            count = count_narrow_bits(np.int32(words[lane] & masks[lane]))
            more = np.int32(-np.int32(count < wanted[lane]))
            wanted[lane] -= count & more
            numbers[lane] -= more
            masks[lane] |= more
            pending = np.int32(pending | more)
        if not pending:
            break
        latest += 1
        if not _fetch(workability, weather, latest, numbers, words):
            return False
    for lane in range(lanes):
        words[lane] &= masks[lane]
        numbers[lane] <<= 5
    for width in (16, 8, 4, 2, 1):
        low = np.int32((1 << width) - 1)
        for lane in range(lanes):
            count = count_narrow_bits(np.int32(words[lane] & low))
            beyond = np.int32(-np.int32(count < wanted[lane]))
            words[lane] = (words[lane] >> width) & beyond | words[lane] & ~beyond
            wanted[lane] -= count & beyond
            numbers[lane] += width & beyond
    for lane in range(lanes):
        end = later(starts[lane] + durations[lane], (numbers[lane] + finishes[lane]) / per_unit)
        finishes[lane] = end if durations[lane] > 0 else starts[lane]
    return True


@leaf
def finishes_on_even_days(
    workability: Workability, job: int, starts: Floats, durations: Floats, finishes: Floats, room: Narrow
) -> None:
    """For every lane. `room` has four rows to work in."""
    if not _all_lanes(workability, job, starts, durations, finishes, room):
        for lane in range(len(starts)):
            working = durations[lane] > 0
            finishes[lane] = (
                finish_on_even_days(workability, job, lane, starts[lane], durations[lane]) if working else starts[lane]
            )
