"""Streams, progress, Ctrl-C, threads and processes."""

import multiprocessing
import signal
import threading
from collections.abc import Callable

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


def count_and_verify() -> tuple[int, bool]:
    points = pds.sample((400, 400), 1)
    return len(points), pds.verify(points, (400, 400), 1, allow_holes=True).passed


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_has_threads_of_its_own() -> None:
    here = count_and_verify()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_and_verify).get(timeout=300) == here


@pytest.mark.filterwarnings("default")
def test_shards_on_a_cluster_make_the_whole() -> None:
    sampler = pds.Sampler((600, 500), 1, seed=3)
    local = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        assert_array_equal(sample_on(client, sampler, parts=5), sampler.sample().points)
