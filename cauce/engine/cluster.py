"""Where heavy, independent tasks run: here, or on a Dask cluster. The one writer always stays here."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from cauce.core.errors import CauceError
from cauce.core.version import code_version

T = TypeVar("T")
R = TypeVar("R")

# Tasks in flight for each worker thread: enough to keep it busy, and few enough to bound our memory.
_AHEAD = 2
_ATTEMPTS = 4


def spread(function: Callable[[T], R], tasks: Iterable[T], scheduler: str | None, wait: float) -> Iterator[R]:
    """Results in the tasks' order. `wait` is how many seconds the cluster may be silent or without workers."""
    return _on_cluster(function, tasks, scheduler, wait) if scheduler else map(function, tasks)


def _on_cluster(function: Callable[[T], R], tasks: Iterable[T], scheduler: str, wait: float) -> Iterator[R]:
    try:
        from distributed import Client
    except ImportError:
        raise CauceError(
            "operations.scheduler needs Dask. Install Cauce with its `cluster` extra.",
            "operations.scheduler necesita Dask. Instale Cauce con su extra `cluster`.",
        ) from None
    try:
        client = Client(scheduler, timeout=max(wait, 1), set_as_default=False)
    except (OSError, ValueError):
        raise CauceError(
            f"The Dask scheduler at {scheduler} cannot be reached. Start it, or remove operations.scheduler from "
            "cauce.toml to compute on this machine.",
            f"El coordinador de Dask en {scheduler} no responde. Inícielo, o quite operations.scheduler de "
            "cauce.toml para calcular en este equipo.",
        ) from None
    with client:
        cluster = _Cluster(client, scheduler, wait)
        ahead = _AHEAD * cluster.threads()
        pending: deque[tuple[T, Any]] = deque()
        for task in tasks:
            pending.append((task, cluster.submit(function, task)))
            if len(pending) > ahead:
                yield cluster.result(function, *pending.popleft())
        while pending:
            yield cluster.result(function, *pending.popleft())


class _Cluster:
    def __init__(self, client: Any, address: str, wait: float) -> None:
        self._client, self._address, self._wait = client, address, max(wait, 1)

    def threads(self) -> int:
        try:
            self._client.wait_for_workers(1, timeout=self._wait)
            return max(1, int(sum(self._client.nthreads().values())))
        except (OSError, RuntimeError):
            raise CauceError(
                f"The Dask scheduler at {self._address} has no workers, or has stopped.",
                f"El coordinador de Dask en {self._address} no tiene procesos o se detuvo.",
            ) from None

    def submit(self, function: Callable[[T], R], task: T) -> Any:
        return self._client.submit(_with_our_code, code_version(), function, _Opaque(task), pure=False)

    def result(self, function: Callable[[T], R], task: T, future: Any) -> R:
        """Dask reruns the tasks of a worker that dies. If it gives one up, it is sent again."""
        from concurrent.futures import CancelledError

        from distributed import KilledWorker

        attempts = 0
        while attempts < _ATTEMPTS:
            try:
                result: R = future.result(timeout=self._wait)
                return result
            except TimeoutError:
                self.threads()  # a long task is fine, while somebody is there to do it
            except (KilledWorker, CancelledError):
                self.threads()
                attempts, future = attempts + 1, self.submit(function, task)
        raise CauceError(
            f"The workers of {self._address} keep dying on one task. Give them more memory.",
            f"Los procesos de {self._address} mueren siempre en la misma tarea. Deles más memoria.",
        )


class _Opaque:
    """Dask would look inside a tuple or a list for tasks of its own."""

    def __init__(self, task: Any) -> None:
        self.task = task


def _with_our_code(version: str, function: Callable[[T], R], wrapped: _Opaque) -> R:
    if code_version() != version:
        raise CauceError(
            f"A Dask worker has Cauce {code_version()}, and this is {version}. Install the same.",
            f"Un proceso de Dask tiene Cauce {code_version()}, y este es {version}. Instale el mismo.",
        )
    return function(wrapped.task)
