"""Runs in two threads share the process, and must not disturb each other."""

import threading
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import pytest
from threadpoolctl import threadpool_limits

from fsopensees import threads
from fsopensees.report.figures.style import styled


def blas_threads():
    return {library["num_threads"] for library in threads._controller().select(user_api="blas").info()}


def test_blas_keeps_one_thread_until_the_last_run_leaves(monkeypatch):
    monkeypatch.setattr(threads, "_limits", [])
    threads._controller.cache_clear()
    with threadpool_limits(2, "blas"):
        if blas_threads() != {2}:
            pytest.skip("this BLAS has no threads to set")
        first, second = threads.one_blas_thread(), threads.one_blas_thread()
        first.__enter__()
        with second:
            first.__exit__(None, None, None)
            assert blas_threads() == {1}
        assert blas_threads() == {2}


def test_two_reports_keep_their_style_and_give_the_users_back():
    before, inside, left = matplotlib.rcParams["font.size"], threading.Event(), threading.Event()

    def second():
        with styled():
            inside.set()
            left.wait()
            return matplotlib.rcParams["svg.fonttype"]

    with ThreadPoolExecutor(1) as pool:
        with styled():
            other = pool.submit(second)
            inside.wait(0.2)
        left.set()
    assert other.result() == "none"
    assert matplotlib.rcParams["font.size"] == before
