"""The spreading models and their parameters."""

from dataclasses import dataclass

from prefloc.checks import as_choice, as_count, as_share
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
    as_choice("model", name, MODELS)
    ends = beta if isinstance(beta, tuple | list) and len(beta) == 2 else (beta, beta)
    low, high = (as_share("beta", end) for end in ends)
    if low > high:
        raise InputError(f"beta runs from {low:g} down to {high:g}. Put the lower end first.")
    recovery = {"sir": as_share("gamma", gamma), "si": 0.0, "ic": 1.0}[name]
    return Model(name, low, high, recovery, _target(n_nodes, stop_at))


def _target(n_nodes: int, stop_at: float | None) -> int:
    if stop_at is None:
        return 0
    target = as_count("stop_at", stop_at, n_nodes, round_up_to_one=True)
    if target > n_nodes:
        raise InputError(f"stop_at is {target:,}. Give at most the network's {n_nodes:,} nodes.")
    return target
