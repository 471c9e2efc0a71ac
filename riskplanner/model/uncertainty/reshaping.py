"""Changing a duration by its planned value or by an end of its range, as on a Gantt chart."""

from msgspec.structs import asdict, replace

from riskplanner.model.uncertainty import distributions as laws
from riskplanner.model.validation.errors import InputError

_BY_SPREAD = (laws.Normal, laws.Lognormal, laws.Gamma)
_BY_MODE = (laws.Pert, laws.Triangular, laws.Trigen)


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{max(digits, len(str(int(abs(value)))))}g}")


def range_of(duration: laws.Duration) -> tuple[float, float]:
    """The best and the worst case. Where there are none, two standard deviations from the mean stand for them."""
    if isinstance(duration, laws.Trigen):
        return max(duration.p10, 0), duration.p90
    if isinstance(duration, (*_BY_SPREAD, laws.Exponential)):
        mean, sd = duration.mean, duration.mean if isinstance(duration, laws.Exponential) else duration.sd
        return max(mean - 2 * sd, 0), mean + 2 * sd
    return laws.span_of(duration)


def scaled_to(duration: laws.Duration, planned: float) -> laws.Duration:
    """With that planned value, and its range in proportion."""
    if isinstance(duration, float | int) or not laws.planned(duration):
        return planned
    factor = planned / laws.planned(duration)
    if isinstance(duration, laws.Discrete):
        return replace(duration, values=tuple(_rounded(each * factor, 12) for each in duration.values))
    if isinstance(duration, _BY_MODE):
        low, high = (_rounded(each * factor, 3) for name, each in asdict(duration).items() if name != "mode")
        return type(duration)(min(low, planned), planned, max(high, planned))
    times = {name: each for name, each in asdict(duration).items() if name not in ("a", "b")}
    return replace(
        duration, **{name: _rounded(each * factor, 3 if name == "sd" else 12) for name, each in times.items()}
    )


def with_case(duration: laws.Duration, value: float, *, worst: bool) -> laws.Duration:
    """With that best or worst case, which stops at the planned value. A fixed duration becomes PERT, and back."""
    planned, (low, high) = laws.planned(duration), range_of(duration)
    low, high = (low, max(value, planned)) if worst else (min(max(value, 0), planned), high)
    if isinstance(duration, laws.Discrete | laws.Exponential):
        raise InputError(f"a duration that is {laws.kind_of(duration)} has no range to drag; type its values")
    if isinstance(duration, _BY_SPREAD):
        spread = _rounded(((high - planned) if worst else (planned - low)) / 2, 12)
        return replace(duration, sd=spread) if spread and planned else planned
    if low == high:
        return planned
    if isinstance(duration, laws.Uniform | laws.Beta):
        return replace(duration, low=low, high=high)
    return (type(duration) if isinstance(duration, _BY_MODE) else laws.Pert)(low, planned, high)
