"""Spoiling reports as the field does: rounded, late or missing."""

from dataclasses import dataclass

import numpy as np

from prefloc.arrays import Flags, Floats
from prefloc.checks import as_share, as_whole


@dataclass(frozen=True)
class Faults:
    """Faults in steps of the simulation, which are days where contacts have dates."""

    round_to: int = 1
    max_delay: int = 0
    miss_rate: float = 0.0

    def __post_init__(self) -> None:
        as_whole("round_to", self.round_to, least=1)
        as_whole("max_delay", self.max_delay)
        as_share("miss_rate", self.miss_rate)

    def __str__(self) -> str:
        faults = (
            f"rounded to {self.round_to} steps" * (self.round_to > 1),
            f"late by up to {self.max_delay} steps" * (self.max_delay > 0),
            f"missed with chance {self.miss_rate:g}" * (self.miss_rate > 0),
        )
        return ", ".join(filter(None, faults)) or "exact"

    def apply(
        self, times: Floats, end: float, step: float, generator: np.random.Generator
    ) -> tuple[Floats, Flags]:
        """Each report's time, and whether it has come in by `end`."""
        late = times + step * generator.integers(self.max_delay + 1, size=len(times))
        reported = self._rounded(late, step)
        sent = generator.random(len(times)) >= self.miss_rate
        return reported, sent & (reported <= self._rounded(np.array([end]), step))

    def _rounded(self, times: Floats, step: float) -> Floats:
        # Upwards, since no report comes before its infection.
        width = step * self.round_to
        return np.ceil(times / width) * width if self.round_to > 1 else times
