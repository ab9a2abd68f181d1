"""Spreads one large job over a Dask cluster. The points are exactly those of a single run.

    python dask_shards.py [SCHEDULER]

Without a scheduler's address, it starts a cluster on this machine.
"""

import subprocess
import sys

import numpy as np
import pds_sampling as pds
from dask.distributed import Client


def sample_shard(index: int, sampler: pds.Sampler, parts: int) -> np.ndarray:
    return sampler.shard(index, parts).sample().points


def sample_on(client: Client, sampler: pds.Sampler, parts: int) -> np.ndarray:
    """Each worker makes its own parts, and needs nothing from the others."""
    futures = client.map(sample_shard, range(parts), sampler=sampler, parts=parts)
    return np.concatenate(client.gather(futures))


def thin_shard(index: int, command: list[str], parts: int) -> None:
    subprocess.run([*command, "--shard", f"{index}/{parts}"], check=True)


def thin_on(client: Client, files: list[str], distance: float, folder: str, parts: int) -> None:
    """Thins files as one cloud into a folder. Each worker needs the command, and those paths."""
    command = ["pds", "thin", *files, "-r", str(distance), "-o", f"{folder}/", "--threads", "1"]
    client.gather(client.map(thin_shard, range(parts), command=command, parts=parts, pure=False))


if __name__ == "__main__":
    with Client(*sys.argv[1:2]) as client:
        # Dask already keeps every core busy.
        job = pds.Sampler((6000, 6000), 1.0, seed=7, threads=1, ids=False)
        print(len(sample_on(client, job, parts=32)), "points")
