"""Work that starts before its turn is seen only at its turn."""

import threading

import pytest

from spanrisk.pipeline import ahead
from spanrisk.pipeline.messages import say, sent_only_to


def test_what_a_step_says_and_raises_waits_for_its_turn():
    work, heard, has_run = ahead.Ahead(), [], threading.Event()

    def refused():
        say("about to fail")
        has_run.set()
        raise ValueError("a bad file")

    with sent_only_to(heard.append):
        work.start("later", [refused])
        work.start("now", [lambda: 1, lambda: 2])
        has_run.wait()
        assert (list(work.results("now")), heard) == ([1, 2], [])
        with pytest.raises(ValueError, match="a bad file"):
            list(work.results("later"))
    assert heard == ["about to fail"]


def test_a_pause_finishes_what_has_begun_and_forgets_a_step_that_has_not_wholly(monkeypatch):
    monkeypatch.setattr(ahead, "THREADS", 1)
    work, has_begun, was_cancelled, done = ahead.Ahead(), threading.Event(), threading.Event(), []

    def slow():
        has_begun.set()
        was_cancelled.wait()
        done.append("slow")

    work.start("whole", [lambda: "its rows"])
    work.start("half", [slow, lambda: done.append("never")])
    work._started["half"][0][1].add_done_callback(lambda _: was_cancelled.set())
    has_begun.wait()
    work.pause()
    assert done == ["slow"]
    assert "half" not in work
    assert list(work.results("whole")) == ["its rows"]
