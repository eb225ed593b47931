"""Works out steps before their turn. Dagster runs one at a time, and most keep one processor busy."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait

from spanrisk.pipeline.messages import say, sent_only_to

THREADS = 2


class Ahead[Result]:
    """What a step says or raises waits for its turn, so that it goes in that step's own log."""

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(THREADS)
        self._started: dict[str, tuple[Future[Result], list[str]]] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._started

    def start(self, name: str, work: Callable[[], Result]) -> None:
        said: list[str] = []

        def quietly() -> Result:
            with sent_only_to(said.append):
                return work()

        self._started[name] = self._pool.submit(quietly), said

    def result(self, name: str) -> Result:
        future, said = self._started[name]
        wait([future])
        del self._started[name]
        for message in said:
            say(message)
        return future.result()

    def pause(self) -> None:
        """Until nothing is running. What had not begun is forgotten."""
        self._started = {name: each for name, each in self._started.items() if not each[0].cancel()}
        wait([future for future, _ in self._started.values()])
