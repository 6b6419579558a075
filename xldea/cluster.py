"""Running replicates on other machines, through Dask or any other executor."""

import logging
import pickle
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar

from xldea.errors import OptionError, XldeaError
from xldea.threads import Spread, as_one_chunk, core_count, in_order, in_threads
from xldea.version import __version__

T = TypeVar("T")

PATIENCE = 5  # Seconds to wait for a scheduler, and then for its first worker.
CHUNKS_PER_TASK = 16  # A task must outweigh the few milliseconds that it takes to send.

_executor: ContextVar[Any] = ContextVar("executor", default=None)


@contextmanager
def running_on(executor: Any) -> Iterator[None]:
    """Send replicates to a Dask client or a concurrent.futures executor. None keeps them here."""
    if executor is not None and not hasattr(executor, "submit"):
        raise OptionError(
            "'executor' takes a Dask client, such as distributed.Client(address), or an executor "
            "from concurrent.futures."
        )
    token = _executor.set(executor)
    try:
        yield
    finally:
        _executor.reset(token)


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """A client of the Dask scheduler at this address, if there is one."""
    if not address:
        yield None
        return
    dask = _optional("distributed")
    try:
        client = dask.Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise OptionError(
            f"No Dask scheduler answers at '{address}'. Check the address, which looks like "
            "tcp://host:8786, or leave it out to run on this computer."
        ) from None
    for name in ("distributed", "tornado", "asyncio"):  # Their tracebacks would bury our message.
        logging.getLogger(name).setLevel(logging.CRITICAL)
    with client:
        yield client


def spread() -> Spread:
    """How replicates are to be shared out."""
    return in_threads if _executor.get() is None else _on_executor


def _on_executor(work: Callable[[range], T], chunks: list[range], workers: int) -> Generator[T]:
    from asyncio import CancelledError  # Slow to import, and a local run does without it.

    executor, pickler = _executor.get(), _optional("cloudpickle")
    tasks = (chunks[k : k + CHUNKS_PER_TASK] for k in range(0, len(chunks), CHUNKS_PER_TASK))
    submit = executor.submit
    try:
        if hasattr(executor, "nthreads"):  # A Dask client.
            workers = workers or _thread_count(executor)
            # Not its get_executor(), which fails if a worker dies just as its result arrives.
            submit = partial(submit, pure=False)
        # Pickled afresh for each task, because the double bootstrap tightens its limits as it goes.
        futures = (submit(_run, __version__, pickler.dumps(work), task) for task in tasks)
        for results in in_order(futures, workers or core_count()):
            yield from results
    except XldeaError:
        raise
    except (Exception, CancelledError) as error:  # Each executor fails with errors of its own.
        raise XldeaError(
            f"The cluster could not finish the job ({error!r}). Check that its scheduler is still "
            f"running, and that every worker has xldea {__version__}."
        ) from error


def _run(version: str, work: bytes, chunks: list[range]) -> list[Any]:
    if version != __version__:
        raise XldeaError(f"A worker has xldea {__version__}. Install {version} on every worker.")
    function = pickle.loads(work)
    return [copy_context().run(as_one_chunk, function, chunk) for chunk in chunks]


def _thread_count(client: Any) -> int:
    try:
        client.wait_for_workers(1, timeout=PATIENCE)
    except TimeoutError:
        raise XldeaError("The Dask cluster has no workers. Start some, and run again.") from None
    return sum(client.nthreads().values())


def _optional(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ImportError:
        raise OptionError(
            'A cluster needs Dask. In xldea\'s folder, run: pip install ".[dask]"'
        ) from None
