"""Supports and load cases."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Literal, Self, get_args

from pydantic import AfterValidator, Field, model_validator

from fiberfe.model.base import Entity, Name, NonNegative, Number, Positive, Table
from fiberfe.model.ropes import RopeTension
from fiberfe.model.storm import Downburst, Gusts, GustsOrNot
from fiberfe.model.time_history import Ground, RemovedBolts, TimeSeries
from fiberfe.model.weather import Side

Dof = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
DOFS: tuple[Dof, ...] = get_args(Dof)
Support = tuple[Dof, ...] | Literal["pinned", "fixed"]
MOST_TURNS = 1001
NONLINEAR = ("collapse", "transient")


def _check_load(load: tuple[float, ...]) -> tuple[float, ...]:
    if len(load) not in (3, 6):
        raise ValueError(f"a load is 3 forces, or 3 forces and 3 moments, not {len(load)} numbers")
    return load


NodalLoad = Annotated[tuple[Number, ...], AfterValidator(_check_load)]
Sweep = Annotated[Number, Field(ge=1, le=180)] | Annotated[tuple[Number, ...], Field(min_length=1, max_length=360)]


def held_dofs(support: Support) -> tuple[int, ...]:
    """The indices, among the six of a node, that a support holds."""
    if isinstance(support, str):
        return tuple(range(3 if support == "pinned" else 6))
    return tuple(sorted({DOFS.index(dof) for dof in support}))


def summed_factors(first: Mapping[str, float], second: Mapping[str, float]) -> dict[str, float]:
    """By load set, where both act in full."""
    return {name: first.get(name, 0.0) + second.get(name, 0.0) for name in (*first, *second)}


class Until(Entity):
    """When a collapse analysis ends: at the first of the given conditions that is met."""

    drop: Annotated[Number, Field(gt=0, le=1)] | None = None
    load_factor: Positive | None = None
    node: Name | None = None
    dof: Dof | None = None
    displacement: Number | None = None
    plastic_strain: Annotated[Number, Field(gt=0, le=1)] | None = None
    """At which a ductile structure counts as failed; 0.05 unless given."""

    @model_validator(mode="after")
    def _check_target(self) -> Self:
        given = [value is not None for value in (self.node, self.dof, self.displacement)]
        if any(given) and not all(given):
            raise ValueError("a displacement target needs node, dof and displacement")
        if self.displacement == 0:
            raise ValueError("the target displacement must not be zero")
        return self


class Monitor(Entity):
    """The displacement that the load is plotted against."""

    node: Name
    dof: Dof


class Protocol(Entity):
    """Where the path turns: at these load factors, or at these displacements of one node."""

    load_factors: Annotated[tuple[Number, ...], Field(min_length=1)] | None = None
    node: Name | None = None
    dof: Dof | None = None
    displacements: Annotated[tuple[Number, ...], Field(min_length=1)] | None = None
    cycles: Annotated[int, Field(ge=1, le=MOST_TURNS // 2)] | None = None
    """Each value is then an amplitude, which is met so many times in both directions."""

    @model_validator(mode="after")
    def _check_values(self) -> Self:
        given = [value is not None for value in (self.node, self.dof, self.displacements)]
        if given != [self.load_factors is None] * 3:
            raise ValueError("give load_factors, or else node, dof and displacements")
        if len(self.turns) > MOST_TURNS:
            raise ValueError(f"it turns {len(self.turns)} times, and the limit is {MOST_TURNS}")
        if not any(self.turns):
            raise ValueError("all its values are zero")
        return self

    @property
    def turns(self) -> tuple[float, ...]:
        """The end of each leg."""
        values = self.load_factors or self.displacements or ()
        if self.cycles is None:
            return values
        return (*(sense * value for value in values for _ in range(self.cycles) for sense in (1, -1)), 0.0)


class Case(Entity):
    """One analysis. `loads`, `ropes`, `sets` and `displacements` grow; `constant` comes first and stays."""

    analysis: Literal["collapse", "linear", "buckling", "modal", "transient"] = "collapse"
    loads: dict[Name, NodalLoad] = {}
    ropes: dict[Name, RopeTension] = {}
    """By rope, the force with which it pulls."""
    sets: dict[Name, Number] = {}
    constant: dict[Name, Number] = {}
    displacements: dict[Name, dict[Dof, Number]] = {}
    wind_direction: Number | None = None
    """In place of the direction of every wind in its load sets."""
    wind_sweep: Sweep | None = None
    """A step in degrees, or a list of directions: the case stands for one case at each."""
    until: Until | None = None
    monitor: Monitor | None = None
    hold_points: tuple[Positive, ...] | None = None
    """Load factors at which deflections are read; 0.5, 0.75, 0.9, 0.95 and 1 unless given."""
    unload: bool = False
    """Take the growing loads off at the end, and report the permanent set."""
    after: Name | None = None
    """Start from the slip and yield that this earlier case left once it was unloaded."""
    add: tuple[Name, ...] = ()
    """Members that are fitted, unstressed, once the constant loads act."""
    remove: tuple[Name, ...] = ()
    """Members that are then taken out: slowly, or in a transient case at once."""
    protocol: Protocol | None = None
    joint_failure: bool = True
    """False takes bolts and net sections as unbreakable."""
    imperfections: Literal["search", "first_order"] = "search"
    """Whether the weakest imperfections are searched for, lean included, or the members' own are guessed once."""
    modes: Annotated[int, Field(ge=1, le=200)] = 5
    masses: dict[Name, NonNegative] = {}
    """By node, always in kg."""
    mass_sets: dict[Name, NonNegative] = {}
    """Load sets whose downward loads count as mass, each with its factor."""
    step: Annotated[Number, Field(ge=0.01, le=4)] = 1.0
    """A multiple of the automatic step size."""
    thorough: bool = False
    """A slow run to check the usual one: twice the mesh everywhere, half the steps, and a wider search."""
    duration: Annotated[Number, Field(gt=0, le=1e5)] | None = None
    """In seconds. Unless given, until a few periods after the history and the ground's motion have ended."""
    history: TimeSeries | None = None
    """[time, factor] points for the growing loads. Without it they act in full from the start."""
    ground: Ground = {}
    """By axis, [time, acceleration] points of all supports, always in m/s²."""
    ground_scale: Number = 1.0
    damping: Annotated[Number, Field(ge=0, lt=1)] | None = None
    """The share of critical damping in the lowest mode."""
    gusts: GustsOrNot = False
    downburst: Downburst | None = None
    remove_bolts: tuple[RemovedBolts, ...] = ()
    broken: dict[Name, Side] = {}
    """By node, the span of its wires that breaks at the start."""
    frames: Annotated[int, Field(ge=1, le=20_000)] = 300
    """How many evenly spaced instants of the whole structure a transient result keeps."""
    follow_snap: bool = False
    """Follow the first snap of a collapse case in time, to see whether the structure survives it."""

    @property
    def has_storm(self) -> bool:
        """Whether the wind of its load sets varies in time."""
        return bool(self.gusts or self.downburst)

    @model_validator(mode="after")
    def _check_wind(self) -> Self:
        if self.wind_direction is not None and self.wind_sweep is not None:
            raise ValueError("give wind_direction or wind_sweep, not both")
        return self

    @model_validator(mode="after")
    def _check_protocol(self) -> Self:
        if self.protocol and self.until and (self.until.load_factor or self.until.displacement):
            raise ValueError("a protocol says where the path ends, so until may have only drop and plastic_strain")
        return self

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            analysis: Literal["collapse", "linear", "buckling", "modal", "transient"] = ...,
            loads: Mapping[str, Sequence[float]] = ...,
            ropes: Mapping[str, float] = ...,
            sets: Mapping[str, float] = ...,
            constant: Mapping[str, float] = ...,
            displacements: Mapping[str, Mapping[str, float]] = ...,
            wind_direction: float | None = ...,
            wind_sweep: float | Sequence[float] | None = ...,
            until: Until | Table | None = ...,
            monitor: Monitor | Table | None = ...,
            hold_points: Sequence[float] | None = ...,
            unload: bool = ...,
            after: str | None = ...,
            add: Sequence[str] = ...,
            remove: Sequence[str] = ...,
            protocol: Protocol | Table | None = ...,
            joint_failure: bool = ...,
            imperfections: Literal["search", "first_order"] = ...,
            modes: int = ...,
            masses: Mapping[str, float] = ...,
            mass_sets: Mapping[str, float] = ...,
            step: float = ...,
            thorough: bool = ...,
            duration: float | None = ...,
            history: Sequence[Sequence[float]] | None = ...,
            ground: Mapping[str, Sequence[Sequence[float]]] = ...,
            ground_scale: float = ...,
            damping: float | None = ...,
            gusts: Gusts | Table | bool = ...,
            downburst: Downburst | Table | None = ...,
            remove_bolts: Sequence[RemovedBolts | Table] = ...,
            broken: Mapping[str, Side] = ...,
            frames: int = ...,
            follow_snap: bool = ...,
        ) -> None: ...
