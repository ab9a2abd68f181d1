"""Streams, progress, Ctrl-C, threads and processes."""

import multiprocessing
import signal
import threading
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pds_sampling as pds
import pytest
from dask.distributed import Client, LocalCluster
from dask_shards import sample_on
from numpy.testing import assert_array_equal

ENDLESS = pds.Sampler((1e5, 1e5), 1)


def test_batches_make_the_whole() -> None:
    sampler, shares = pds.Sampler((700, 700), 1), []
    stream = sampler.stream(shares.append)
    batches, whole = list(stream), sampler.sample()
    assert len(batches) > 1
    assert_array_equal(np.concatenate([batch.points for batch in batches]), whole.points)
    assert_array_equal(np.concatenate([batch.ids for batch in batches]), whole.ids)
    assert stream.report.count == whole.report.count
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_a_paused_stream_does_not_block_other_calls() -> None:
    streams = [ENDLESS.stream() for _ in range(3)]
    for stream in streams:
        assert pds.verify(next(stream), (1e5, 1e5), 1, allow_holes=True)
    streams[0].close()
    assert list(streams[0]) == []


def test_a_callbacks_error_stops_the_run() -> None:
    def give_up(share: float) -> None:
        raise InterruptedError(share)

    with pytest.raises(InterruptedError) as stop:
        pds.sample((600, 600, 600), 1, progress=give_up)
    assert stop.value.args[0] < 1


@pytest.mark.parametrize(
    "call",
    [
        lambda: pds.sample((600, 600, 600), 1),
        lambda: pds.pack((900, 900, 900), (3, 4), fraction=0.3),
        lambda: [len(batch) for batch in ENDLESS.stream()],
    ],
)
def test_another_thread_runs_and_can_interrupt(call: Callable[[], object]) -> None:
    # The timer's thread needs the GIL, and each call would take minutes.
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        call()


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="threads cannot be listed")
@pytest.mark.parametrize("judge", [pds.verify, pds.analyze])
def test_ctrl_c_ends_the_threads_of_a_check(judge: Callable[..., object]) -> None:
    def threads() -> set[Path]:
        return set(Path("/proc/self/task").iterdir())

    # Left to run, each of these would take far longer than the wait below.
    points = np.random.default_rng(0).random((3000, 9))
    # The largest hole is near 0.95, so verify cannot settle it early.
    given, distance = (points, 0.95) if judge is pds.verify else ([points[:, :3]] * 9000, 0.01)
    before = threads()
    threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        judge(given, (1,) * np.shape(given)[-1], distance)
    deadline = time.monotonic() + 60
    while threads() - before:
        assert time.monotonic() < deadline
        time.sleep(0.02)


def count_and_verify() -> tuple[int, bool]:
    points = pds.sample((400, 400), 1)
    return len(points), pds.verify(points, (400, 400), 1, allow_holes=True).passed


def in_a_fork(work: Callable[[], object]) -> object:
    """What ``work`` returns or raises in a forked process, which shares all that exists now."""
    if "fork" not in multiprocessing.get_all_start_methods():
        pytest.skip("no fork")
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def run() -> None:
        try:
            sender.send(work())
        except BaseException as error:
            sender.send(error)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        child = context.Process(target=run)
        child.start()
    try:
        assert receiver.poll(300), "the child is stuck"
        return receiver.recv()
    finally:
        child.kill()
        child.join()


def test_a_forked_process_has_threads_of_its_own() -> None:
    here = count_and_verify()
    assert in_a_fork(count_and_verify) == here
    assert in_a_fork(lambda: (count_and_verify(), in_a_fork(count_and_verify))) == (here, here)


def test_a_stream_runs_in_a_fork_unless_it_had_started() -> None:
    sampler = pds.Sampler((700, 700), 1)
    stream, count = sampler.stream(), len(sampler.sample())
    assert in_a_fork(lambda: sum(map(len, stream))) == count
    first = len(next(stream))
    error = in_a_fork(lambda: sum(map(len, stream)))
    assert isinstance(error, RuntimeError)
    assert "forked" in str(error)
    assert first + sum(map(len, stream)) == count


def test_ctrl_c_stops_a_call_in_a_fork() -> None:
    def interrupted() -> object:
        threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
        shares: list[float] = []
        with pytest.raises(KeyboardInterrupt):
            pds.sample((9000, 9000), 1, threads=1, progress=shares.append)
        return max(shares, default=0) < 0.5

    assert in_a_fork(interrupted) is True


def test_threads_do_not_change_a_verdict_or_an_analysis() -> None:
    points = pds.sample((40, 40), 1)
    assert pds.verify(points, (40, 40), 1, threads=1) == pds.verify(points, (40, 40), 1)
    assert repr(pds.analyze(points, (40, 40), threads=1)) == repr(pds.analyze(points, (40, 40)))
    with pytest.raises(ValueError, match="threads"):
        pds.verify(points, (40, 40), 1, threads=0)


@pytest.mark.filterwarnings("default")
def test_shards_on_a_cluster_make_the_whole() -> None:
    sampler = pds.Sampler((600, 500), 1, seed=3)
    local = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        assert_array_equal(sample_on(client, sampler, parts=5), sampler.sample().points)
