"""Uncertainty beyond a job's own duration: weather, risks, correlations and disruptions."""

from riskplanner.model.distributions import Duration, check_duration
from riskplanner.model.errors import InputError, check_number, check_probability
from riskplanner.model.record import Record


class Weather(Record, frozen=True, kw_only=True):
    """The chance that a day is workable, January to December."""

    id: str
    monthly: tuple[float, ...]

    def __post_init__(self) -> None:
        if len(self.monthly) != 12:
            raise InputError(f"monthly needs 12 probabilities, not {len(self.monthly)}")
        for probability in self.monthly:
            check_probability("a monthly probability", probability)


class Risk(Record, frozen=True, kw_only=True):
    """An event that strikes all its jobs or none, and adds time or multiplies their durations."""

    id: str
    probability: float
    adds: Duration | None = None
    factor: Duration | None = None
    jobs: tuple[str, ...]

    def __post_init__(self) -> None:
        check_probability("probability", self.probability)
        effects = [effect for effect in (self.adds, self.factor) if effect is not None]
        if len(effects) != 1:
            raise InputError("a risk needs either 'adds' or 'factor'")
        check_duration("the effect", effects[0])


class Correlation(Record, frozen=True, kw_only=True):
    """Jobs that run long or short together. `rho` is that of a Gaussian copula's normals."""

    jobs: tuple[str, ...]
    rho: float

    def __post_init__(self) -> None:
        if not -1 <= self.rho <= 1:
            raise InputError(f"rho ({self.rho:g}) must be between -1 and 1")


class Disruption(Record, frozen=True, kw_only=True):
    """A job's weight in the draw for which jobs are lengthened, and by how much it then is."""

    weight: float = 1
    length: Duration

    def __post_init__(self) -> None:
        check_number("weight", self.weight)
        check_duration("length", self.length)
