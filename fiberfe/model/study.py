"""The `[study]` table: which keys of a model to sweep or to sample."""

from math import exp, inf, log, log1p, prod, sqrt
from statistics import NormalDist
from typing import Annotated, Any, Literal, Self

from pydantic import Field, JsonValue, model_validator

from fiberfe.model.base import Entity, Name, Number, Positive

MAX_SAMPLES = 100_000
_KEYS = {
    None: ({"values"}, set()),
    "choice": ({"values"}, set()),
    "uniform": ({"low", "high"}, set()),
    "normal": ({"mean"}, {"std", "cov", "low", "high"}),
    "lognormal": ({"mean"}, {"std", "cov", "low", "high"}),
}
"""By distribution, the keys that it needs and those that it may have."""


class Parameter(Entity):
    """A key of the model that varies: swept over `values`, or drawn from a distribution."""

    path: Name | Annotated[tuple[Name, ...], Field(min_length=1)]
    """Such as materials.S355.fy or members.brace-*.corrosion[0].loss. Several paths all get the same value."""
    distribution: Literal["normal", "lognormal", "uniform", "choice"] | None = None
    values: Annotated[tuple[JsonValue, ...], Field(min_length=1)] | None = None
    mean: Number | None = None
    """Of the value itself, for a lognormal too, and before any cut at `low` or `high`."""
    std: Positive | None = None
    cov: Positive | None = None
    """The standard deviation over the mean."""
    low: Number | None = None
    high: Number | None = None
    independent: bool = False
    """Draw anew for each key that the path matches."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        kind = f"a {self.distribution} distribution" if self.distribution else "a sweep (there is no distribution)"
        needed, allowed = _KEYS[self.distribution]
        given = {key for key in ("values", "mean", "std", "cov", "low", "high") if getattr(self, key) is not None}
        if missing := sorted(needed - given):
            raise ValueError(f"{kind} needs {' and '.join(missing)}")
        if extra := sorted(given - needed - allowed):
            raise ValueError(f"{kind} takes no {extra[0]}")
        if self.independent and self.distribution is None:
            raise ValueError("independent needs a distribution")
        if self.low is not None and self.high is not None and self.high <= self.low:
            raise ValueError("high must be greater than low")
        if self.mean is not None:
            self._check_spread(self.mean)
        return self

    def _check_spread(self, mean: float) -> None:
        if (self.std is None) == (self.cov is None):
            raise ValueError("give either std or cov")
        if self.distribution == "lognormal" and mean <= 0:
            raise ValueError("the mean of a lognormal distribution must be positive")
        if self.cov is not None and mean == 0:
            raise ValueError("cov needs a mean other than zero; give std")
        _, below, above = self._normal()
        if above - below < 1e-6:
            raise ValueError("low and high leave almost nothing of the distribution")

    def _normal(self) -> tuple[NormalDist, float, float]:
        """The normal distribution of the value or of its logarithm, and its probabilities at `low` and `high`."""
        mean = self.mean or 0.0
        std = self.std or (self.cov or 0.0) * abs(mean)
        low, high = -inf if self.low is None else self.low, inf if self.high is None else self.high
        if self.distribution == "lognormal":
            variance = log1p(min(std / mean, 1e6) ** 2)
            mean, std = log(mean) - variance / 2, sqrt(variance)
            low, high = (log(bound) if bound > 0 else -inf for bound in (low, high))
        normal = NormalDist(mean, max(std, 1e-300))
        return normal, normal.cdf(low), normal.cdf(high)

    def quantile(self, probability: float) -> Any:
        """The value below which a draw falls with a probability strictly between 0 and 1."""
        if self.values is not None:
            return self.values[int(probability * len(self.values))]
        if self.distribution == "uniform" and self.low is not None and self.high is not None:
            return self.low + probability * (self.high - self.low)
        normal, below, above = self._normal()
        value = normal.inv_cdf(min(max(below + probability * (above - below), 1e-300), 1 - 1e-16))
        return exp(value) if self.distribution == "lognormal" else value


class Study(Entity):
    """Many analyses of one model: `samples` draws at every combination of the swept values."""

    parameters: dict[Name, Parameter] = {}
    """Only a study of transient cases may have none."""
    samples: Annotated[int, Field(ge=1, le=MAX_SAMPLES, strict=True)] | None = None
    seed: Annotated[int, Field(ge=0, strict=True)] = 0
    cases: Annotated[tuple[Name, ...], Field(min_length=1)] | None = None
    """A sample's capacity is the lowest of these; all the collapse cases, or else the transient ones, unless given."""
    joint_failure: bool = True
    """A bolt or net section that fails first ends the sample's capacity there, as it ends a case's."""

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        drawn = any(parameter.distribution for parameter in self.parameters.values())
        if drawn and self.samples is None:
            raise ValueError("samples is required when a parameter has a distribution")
        if not drawn and (self.samples or 1) > 1:
            raise ValueError("samples needs a parameter with a distribution; a sweep runs each combination once")
        grid = prod(len(p.values or ()) for p in self.parameters.values() if p.distribution is None)
        if grid * (self.samples or 1) > MAX_SAMPLES:
            raise ValueError(f"{grid * (self.samples or 1)} samples are more than the limit of {MAX_SAMPLES}")
        return self
