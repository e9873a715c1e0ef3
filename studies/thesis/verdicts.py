"""A claim, its conditions and its control, and the verdict that follows from them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf

from studies.thesis.kinetic_run import Settings, Trial, Unresolved

HOLDS, FAILS, UNCAUSED, UNRESOLVED = "holds", "fails", "holds in the control too", "unresolved"


@dataclass
class Condition:
    name: str
    value: float
    above: float = -inf
    below: float = inf

    @property
    def met(self) -> bool:
        return bool(self.above < self.value < self.below)

    @property
    def limits(self) -> str:
        if self.above == -inf or self.below == inf:
            return f"< {self.below:g}" if self.above == -inf else f"> {self.above:g}"
        return f"{self.above:g} to {self.below:g}"


Test = Callable[[Trial], Iterator[Condition]]


@dataclass
class Control:
    """The same test with settings that take away the cause, or else a test of its own."""

    name: str
    change: Settings | Test


@dataclass
class Verdict:
    outcome: str
    conditions: list[Condition]
    control: list[Condition]


@dataclass
class Claim:
    section: str  # the start of its input's name
    text: str
    test: Test
    control: Control

    @property
    def label(self) -> str:
        return self.section[:5] if self.section[0].isdigit() else f"`{self.section}.ini`"

    def run_control(self, trial: Trial) -> list[Condition]:
        change = self.control.change
        return list(change(trial) if callable(change) else self.test(trial.changed(change)))

    def judge(self, trial: Trial) -> Verdict:
        """It holds if it meets every condition, and its control does not."""
        try:
            conditions = list(self.test(trial))
            if not all(condition.met for condition in conditions):
                return Verdict(FAILS, conditions, [])
            control = self.run_control(trial)
        except Unresolved:
            return Verdict(UNRESOLVED, [], [])
        return Verdict(UNCAUSED if all(condition.met for condition in control) else HOLDS,
                       conditions, control)
