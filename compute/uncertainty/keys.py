"""What makes a draw the same in every run, on every worker and in every alternative."""

import hashlib

import numpy as np
from numpy.typing import NDArray

Keys = NDArray[np.uint64]
LANES = 32


def key_of(*names: str) -> int:
    digest = hashlib.blake2b("\x1f".join(names).encode(errors="replace"), digest_size=8).digest()
    return int.from_bytes(digest, "little")


def numbered(keys: Keys, numbers: NDArray[np.integer]) -> Keys:
    """Derives a key for each number under a key, by SplitMix64."""
    x = keys + (numbers.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


def halves(keys: Keys) -> NDArray[np.uint32]:
    return np.column_stack((keys.astype(np.uint32), (keys >> np.uint64(32)).astype(np.uint32)))


def words_of(seed: int, batch: int) -> NDArray[np.uint32]:
    """Returns the words of a batch, which is `LANES` samples whatever number was asked for."""
    keys = np.full(LANES, key_of("seed", str(seed)), dtype=np.uint64)
    return np.ascontiguousarray(halves(numbered(keys, batch * LANES + np.arange(LANES))).T)
