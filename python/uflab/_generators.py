"""Gives each run its own random streams, whichever generators its code draws from.

A generator that was made without a seed before the fork would give every run the same numbers. So
those are seeded for each run, as the global ones are.
"""

from __future__ import annotations

import functools
import gc
import random
import sys
from typing import Any, Callable
from weakref import WeakKeyDictionary

import numpy as np


def _seed_in_numba(for_numpy: int, for_python: int) -> None:
    np.random.seed(for_numpy)
    random.seed(for_python)


class Generators:
    """It must be made before the user's code is imported."""

    def __init__(self) -> None:
        self._fresh_entropy: dict[int, int] = {}
        self._numpy: list[tuple[tuple[int, ...], Any]] = []
        self._python: WeakKeyDictionary[random.Random, None] = WeakKeyDictionary()
        self._numba: list[Callable[[int, int], None]] = []
        self._watch_numpy()
        self._watch_python()

    def _watch_numpy(self) -> None:
        module: Any = np.random.bit_generator
        draw = module.randbits

        def draw_and_note(bits: int) -> int:
            entropy = int(draw(bits))
            self._fresh_entropy[entropy] = len(self._fresh_entropy)
            return entropy

        module.randbits = draw_and_note

    def _watch_python(self) -> None:
        seed = random.Random.seed

        @functools.wraps(seed)
        def seed_and_note(generator: random.Random, a: Any = None, version: int = 2) -> None:
            seed(generator, a, version)
            self._python.pop(generator, None)
            if a is None:
                self._python[generator] = None

        self._seed_python = seed
        setattr(random.Random, "seed", seed_and_note)

    def find(self) -> None:
        """Call it whenever the user's code has run in the interpreter itself."""
        has_parallel_loops = False
        for item in gc.get_objects():
            if issubclass(type(item), np.random.BitGenerator):
                origin = item._seed_seq
                entropy = getattr(origin, "entropy", None)
                if isinstance(entropy, int) and entropy in self._fresh_entropy:
                    self._numpy.append(((self._fresh_entropy[entropy], *origin.spawn_key), item))
            elif type(item).__name__ == "CPUDispatcher":
                has_parallel_loops |= bool(item.targetoptions.get("parallel"))
        self._prepare_numba(has_parallel_loops)

    def _prepare_numba(self, has_parallel_loops: bool) -> None:
        """Compiled code has generators for each thread, which only compiled code can seed."""
        numba: Any = sys.modules.get("numba")
        if not hasattr(numba, "get_num_threads"):
            return
        if not self._numba:
            # Its own thread, which it starts again in a fork, is then there before the user's.
            numba.get_num_threads()
            self._numba.append(numba.njit(_seed_in_numba))
        if has_parallel_loops and len(self._numba) == 1:
            seed_here, prange = self._numba[0], numba.prange

            def seed_loops(for_numpy: int, for_python: int) -> None:
                for offset in prange(1, 2):
                    seed_here(for_numpy ^ offset, for_python ^ offset)

            self._numba.append(numba.njit(parallel=True)(seed_loops))
        self.seed_numba([0] * 12)

    def seed(self, words: list[int]) -> np.random.Generator:
        """Seeds all but Numba's from a run's twelve random words, and returns `run.rng`."""
        entropy = np.array(words, np.uint32).reshape(3, -1)
        np.random.seed(entropy[1])
        random.seed(int.from_bytes(entropy[2].tobytes(), "little"))
        for key, generator in self._numpy:
            generator.state = type(generator)(np.random.SeedSequence(words, spawn_key=key)).state
        for number, other in enumerate(self._python):
            self._seed_python(other, str([number, *words]))
        return np.random.Generator(np.random.PCG64(entropy[0]))

    def seed_numba(self, words: list[int]) -> None:
        """Numba resets its generators in a fork, so this must follow it."""
        for seed in self._numba:
            seed(words[4], words[8])
