"""The spreading models and their parameters."""

from dataclasses import dataclass

from prefloc.checks import count_or_share, probability
from prefloc.errors import InputError

Beta = float | tuple[float, float]
MODELS = ("sir", "si", "ic")


@dataclass(frozen=True)
class Model:
    name: str
    beta_low: float
    beta_high: float
    gamma: float
    target: int
    """The infections at which an outbreak stops; 0 lets it run out."""

    def __str__(self) -> str:
        beta = f"{self.beta_low:g}" + f" to {self.beta_high:g}" * (self.beta_high > self.beta_low)
        gamma = f", gamma {self.gamma:g}" * (self.name == "sir")
        end = f"stopped at {self.target:,} nodes" if self.target else "run to its end"
        return f"{self.name.upper()}, beta {beta}{gamma}, {end}"


def checked_model(
    n_nodes: int, name: str, beta: Beta, gamma: float, stop_at: float | None
) -> Model:
    if not isinstance(name, str) or name.lower() not in MODELS:
        raise InputError(f"model {name!r} is unknown. Choose one of {', '.join(MODELS)}.")
    name = name.lower()
    ends = beta if isinstance(beta, tuple | list) and len(beta) == 2 else (beta, beta)
    low, high = (probability(end, "beta") for end in ends)
    if low > high:
        raise InputError(f"beta runs from {low:g} down to {high:g}. Put the lower end first.")
    recovery = {"sir": probability(gamma, "gamma"), "si": 0.0, "ic": 1.0}[name]
    return Model(name, low, high, recovery, _target(n_nodes, stop_at))


def _target(n_nodes: int, stop_at: float | None) -> int:
    if stop_at is None:
        return 0
    target = count_or_share(stop_at, n_nodes, "stop_at")
    if stop_at == 0:
        raise InputError("stop_at is 0. Give a count or a share above it, such as 10%.")
    return max(target, 1)
