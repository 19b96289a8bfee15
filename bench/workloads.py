"""The benchmarks' traces, and how each is written in libCacheSim's oracleGeneral format."""

import lzma
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd

# The public traces, with their formats.
SOURCES = {
    "OLTP": ("OLTP.lis.zst", "arc"),
    "P3": ("P3.lis.zst", "arc"),
    "P12": ("P12.lis.zst", "arc"),
    "orm-busy": ("orm-busy.trace.xz", "u32be"),
}
RECORD = np.dtype([("time", "<u4"), ("id", "<u8"), ("size", "<u4"), ("next", "<i8")])


def unpack(packed: Path, output: Path) -> None:
    subprocess.run(["zstd", "--decompress", "--quiet", "--force", packed, "-o", output], check=True)


def write_records(
    path: Path, keys: np.ndarray, sizes: np.ndarray | int = 1, times: np.ndarray | int = 0
) -> None:
    """With the position of each key's next request, which the peer's Belady reads."""
    records = np.empty(len(keys), RECORD)
    records["time"], records["id"], records["size"], records["next"] = times, keys, sizes, -1
    order = np.argsort(keys, kind="stable")
    again = np.flatnonzero(keys[order[1:]] == keys[order[:-1]])
    records["next"][order[again]] = order[again + 1] + 1
    records.tofile(path)


def write_public(name: str, traces: Path, path: Path) -> None:
    file, trace_format = SOURCES[name]
    if trace_format == "u32be":
        write_records(
            path, np.frombuffer(lzma.decompress((traces / file).read_bytes()), ">u4").astype("u8") + 1
        )
        return
    unpack(traces / file, path)
    first, count = pd.read_csv(path, sep=r"\s+", header=None, usecols=[0, 1]).to_numpy().T
    write_records(path, np.repeat(first - (np.cumsum(count) - count), count) + np.arange(count.sum()) + 1)


def write_twitter(csv: Path, path: Path) -> None:
    rows = pd.read_csv(csv, header=None, skiprows=1, usecols=[0, 1, 2], dtype="uint64")
    write_records(path, rows[1].to_numpy(), rows[2].to_numpy(), rows[0].to_numpy())


def _scattered(numbers: np.ndarray) -> np.ndarray:
    """SplitMix64's mixing, cut to 63 bits."""
    bits = numbers.astype("u8") + np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return (bits ^ bits >> np.uint64(31)) >> np.uint64(1)


def write_generated(path: Path, requests: int = 60_000_000, keys: int = 8_000_000) -> None:
    """Zipf 0.9 over keys scattered over 2^63, with 5% of the requests to keys seen once.

    Each key has a size from 64 to 4,159 bytes, and a second has 10,000 requests. Next requests are left out.
    """
    random = np.random.default_rng(1)
    shares = np.cumsum(np.arange(1, keys + 1) ** -0.9)
    with path.open("wb") as file:
        for first in range(0, requests, 2_000_000):
            positions = np.arange(first, min(first + 2_000_000, requests))
            # Searching in order is many times faster.
            ranks = random.permutation(
                np.searchsorted(shares, np.sort(random.random(len(positions))) * shares[-1])
            )
            records = np.empty(len(positions), RECORD)
            records["id"] = _scattered(np.where(random.random(len(ranks)) < 0.05, keys + positions, ranks))
            records["time"], records["size"], records["next"] = (
                positions // 10_000,
                64 + records["id"] % 4096,
                -1,
            )
            records.tofile(file)
