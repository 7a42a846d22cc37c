"""What a plan holds. A plan may be incomplete or wrong; `validation` says what is the matter with it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

# Exact, so that 0.1 + 0.2 fits a budget of 0.3. Whole values are ints, which add far faster.
Amount = int | Fraction

# Working minutes from the plan's start, a whole day (date) or a wall-clock time (datetime).
Moment = int | date


def exact(value: Fraction | int) -> Amount:
    return value.numerator if value.denominator == 1 else value


class TimeUnit(StrEnum):
    MINUTES = "minutes"
    HOURS = "hours"
    DAYS = "days"


class LinkKind(StrEnum):
    """The first letter is the predecessor's end that counts, the second the successor's."""

    FS = "FS"
    SS = "SS"
    FF = "FF"
    SF = "SF"

    def __init__(self, code: str) -> None:
        self.from_finish = code[0] == "F"
        self.to_finish = code[1] == "F"


class ResourceKind(StrEnum):
    RENEWABLE = "renewable"
    MATERIAL = "material"


class Key(NamedTuple):
    project: str
    activity: str

    def __str__(self) -> str:
        return f"{self.project} / {self.activity}"


class Link(NamedTuple):
    predecessor: Key
    kind: LinkKind = LinkKind.FS
    lag: int = 0


class Need(NamedTuple):
    resource: str
    amount: Amount = 1


class Shift(NamedTuple):
    """Minutes from midnight. A shift that crosses midnight closes after 1440."""

    opens: int
    closes: int


class Unread(NamedTuple):
    """Text that could not be understood. It stays with its row until someone corrects it."""

    field: str
    text: str
    reason: str


@dataclass(frozen=True, slots=True)
class Settings:
    name: str = ""
    unit: TimeUnit = TimeUnit.HOURS
    start: date | None = None
    day_minutes: int = 480
    currency: str = ""
    status_date: Moment | None = None
    unread: tuple[Unread, ...] = ()

    @property
    def unit_minutes(self) -> int:
        if self.unit is TimeUnit.DAYS:
            return self.day_minutes
        return 60 if self.unit is TimeUnit.HOURS else 1


@dataclass(frozen=True, slots=True)
class Project:
    """Bonus and penalty are per time unit."""

    name: str = ""
    release: Moment | None = None
    due: Moment | None = None
    revenue: Amount = 0
    bonus: Amount = 0
    penalty: Amount = 0
    included: bool = True
    unread: tuple[Unread, ...] = ()


@dataclass(frozen=True, slots=True)
class Resource:
    """A renewable's costs are per unit per time unit. A material's cost is per unit; its capacity is the stock."""

    name: str = ""
    kind: ResourceKind = ResourceKind.RENEWABLE
    capacity: Amount | None = None
    cost: Amount = 0
    idle_cost: Amount = 0
    unit_names: tuple[str, ...] = ()
    unread: tuple[Unread, ...] = ()

    @property
    def renewable(self) -> bool:
        return self.kind is ResourceKind.RENEWABLE


@dataclass(frozen=True, slots=True)
class Mode:
    name: str = "1"
    duration: int = 0
    needs: tuple[Need, ...] = ()
    unread: tuple[Unread, ...] = ()


@dataclass(frozen=True, slots=True)
class Activity:
    project: str = ""
    id: str = ""
    name: str = ""
    links: tuple[Link, ...] = ()
    modes: tuple[Mode, ...] = ()
    earliest_start: Moment | None = None
    pinned_start: Moment | None = None
    pinned_mode: str = ""
    actual_start: Moment | None = None
    actual_finish: Moment | None = None
    remaining: int | None = None
    unread: tuple[Unread, ...] = ()

    @property
    def key(self) -> Key:
        return Key(self.project, self.id)

    @property
    def description(self) -> str:
        """The name, where it says more than the id does."""
        return "" if self.name == self.id else self.name

    @property
    def started(self) -> bool:
        return self.actual_start is not None or self.actual_finish is not None

    def mode(self, name: str) -> Mode | None:
        for mode in self.modes:
            if mode.name == name:
                return mode
        return None


@dataclass(frozen=True, slots=True)
class Budget:
    project: str = ""
    resource: str = ""
    limit: Amount | None = None
    unread: tuple[Unread, ...] = ()


@dataclass(frozen=True, slots=True)
class Downtime:
    """With no `units`, the whole resource is down."""

    resource: str = ""
    start: Moment | None = None
    stop: Moment | None = None
    units: Amount | None = None
    unread: tuple[Unread, ...] = ()


@dataclass(frozen=True, slots=True)
class CalendarDay:
    """The hours of a weekday (0 is Monday) or of one date. No shifts means closed."""

    day: int | date | None = None
    shifts: tuple[Shift, ...] = ()
    note: str = ""
    unread: tuple[Unread, ...] = ()


@dataclass(frozen=True, slots=True)
class ExtraUnits:
    """More of a resource, or with a negative number less."""

    resource: str
    units: Amount


@dataclass(frozen=True, slots=True)
class OrderChange:
    """What is None stays as the plan has it."""

    project: str
    included: bool | None = None
    due: Moment | None = None


@dataclass(frozen=True, slots=True)
class Scenario:
    """Only the differences from the plan, so that it stays in step as the plan moves on."""

    name: str
    units: tuple[ExtraUnits, ...] = ()
    hours: tuple[CalendarDay, ...] = ()
    orders: tuple[OrderChange, ...] = ()
    downtime: tuple[Downtime, ...] = ()


@dataclass(frozen=True, slots=True)
class Plan:
    settings: Settings = Settings()
    projects: tuple[Project, ...] = ()
    resources: tuple[Resource, ...] = ()
    activities: tuple[Activity, ...] = ()
    budgets: tuple[Budget, ...] = ()
    downtime: tuple[Downtime, ...] = ()
    calendar: tuple[CalendarDay, ...] = ()
    scenarios: tuple[Scenario, ...] = ()


Row = Settings | Project | Resource | Activity | Mode | Budget | Downtime | CalendarDay


class Placement(NamedTuple):
    mode: str
    start: int


Schedule = Mapping[Key, Placement]
