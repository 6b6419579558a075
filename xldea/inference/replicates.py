"""The replicate runner: seeds, chunks, threads, progress and cancelling for every simulation."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.random import Generator, Philox

from xldea.arrays import Floats
from xldea.cluster import spread
from xldea.inference.blocks import Blocks, by_unit
from xldea.threads import map_chunks

# Enough work that Python's share of a chunk is small, and little enough that Ctrl-C feels prompt.
PROGRAMS_PER_CHUNK = 5000

Draw = Callable[[Iterator[Generator]], Floats]  # One row of results for each random stream.


@dataclass(frozen=True)
class Runner:
    replications: int
    seed: int
    workers: int = 1
    stage: int = 0  # Two bootstraps within one analysis must not share their random numbers.

    def run(self, batch: Draw, programs: int, label: str = "Bootstrap") -> Floats:
        """Stack the rows that `batch` returns, one for each random stream that it is given.

        `programs` is about how many linear programs one replicate costs.
        """
        return np.concatenate(list(self.parts(batch, programs, label, range(self.replications))))

    def blocks(self, batch: Draw, programs: int, label: str = "Bootstrap") -> Blocks:
        """The same rows, where they hold a value for each unit and so may not fit in memory."""
        return by_unit(self.parts(batch, programs, label, range(self.replications)))

    def total(self, batch: Draw, programs: int, label: str = "Bootstrap") -> Floats:
        """Add up what `batch` returns, in memory that does not grow with the replications."""
        return reduce(np.add, self.parts(batch, programs, label, range(self.replications)))

    def parts(
        self, batch: Draw, programs: int, label: str, order: Sequence[int]
    ) -> Iterator[Floats]:
        """The rows of these replicates, a few at a time, as they are ready."""

        def work(chunk: range) -> Floats:
            return batch(streams(self.seed, order[chunk.start : chunk.stop], self.stage))

        size = max(1, PROGRAMS_PER_CHUNK // max(programs, 1))
        return map_chunks(work, len(order), size, self.workers, label, spread())


def streams(seed: int, replicates: Sequence[int], stage: int = 0) -> Iterator[Generator]:
    """Each replicate's random stream, which depends only on the seed and the replicate's number.

    One generator is rewound each time, because building one takes as long as ten programs. So
    finish with a stream before asking for the next.
    """
    bits = Philox(key=seed)
    generator, state = Generator(bits), bits.state
    for replicate in replicates:
        state["state"]["counter"][2:] = replicate, stage
        bits.state = state
        yield generator
