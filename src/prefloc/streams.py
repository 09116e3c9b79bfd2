"""Random numbers for kernels. Each task owns a stream, so threads cannot change a result."""

import math

import numpy as np

from prefloc.arrays import Words
from prefloc.compiling import lean_kernel
from prefloc.errors import InputError

Seed = int | np.integer | np.random.SeedSequence | np.random.Generator | np.random.BitGenerator


def as_generator(rng: Seed | None) -> np.random.Generator:
    """Normalise an `rng` argument as SPEC 7 describes."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(f"the seed {rng!r} is not usable. Give a whole number from 0.") from None


def new_stream(generator: np.random.Generator) -> Words:
    """The state of a SplitMix64 stream, which the kernels below advance in place."""
    return generator.integers(2**64, size=1, dtype=np.uint64)


@lean_kernel
def mix(bits: np.uint64) -> np.uint64:
    """SplitMix64's output function: 64 well-scrambled bits."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@lean_kernel
def random_bits(stream: Words) -> np.uint64:
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    return mix(stream[0])


@lean_kernel
def uniform(stream: Words) -> float:
    """A number in [0, 1)."""
    return int(random_bits(stream) >> np.uint64(11)) * 2.0**-53


@lean_kernel
def below(stream: Words, bound: int) -> int:
    """A whole number in [0, bound), for a bound under 2**32."""
    scaled = (random_bits(stream) >> np.uint64(32)) * np.uint64(bound)
    return np.int64(scaled >> np.uint64(32))  # type: ignore[return-value]


@lean_kernel
def exponential(stream: Words) -> float:
    return -math.log(1 - uniform(stream))


@lean_kernel
def normal(stream: Words) -> float:
    return math.sqrt(2 * exponential(stream)) * math.cos(2 * math.pi * uniform(stream))
