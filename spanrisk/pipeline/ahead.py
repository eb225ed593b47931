"""Works out steps before their turn. Dagster runs one at a time, and most keep one processor busy."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait

from spanrisk.pipeline.messages import say, sent_only_to

THREADS = 2  # each holds a step's tables in memory


class Ahead[Result]:
    """What a step says or raises waits for its turn, so that it goes in that step's own log."""

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(THREADS)
        self._started: dict[str, tuple[list[Future[Result]], list[str]]] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._started

    def start(self, name: str, jobs: Iterable[Callable[[], Result]]) -> None:
        said: list[str] = []

        def quietly(job: Callable[[], Result]) -> Result:
            with sent_only_to(said.append):
                return job()

        self._started[name] = [self._pool.submit(quietly, job) for job in jobs], said

    def results(self, name: str) -> Iterator[Result]:
        futures, said = self._started[name]
        for future in futures:
            wait([future])
            while said:
                say(said.pop(0))
            yield future.result()
        del self._started[name]

    def pause(self) -> None:
        """Until nothing is running. A step that had not wholly begun is forgotten."""
        begun = {name: [not job.cancel() for job in jobs] for name, (jobs, _) in self._started.items()}
        wait([job for jobs, _ in self._started.values() for job in jobs if not job.cancelled()])
        self._started = {name: each for name, each in self._started.items() if all(begun[name])}
