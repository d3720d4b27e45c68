"""Times one Python peer for dense.R, real.R and nonnegative.R.

Usage: peers.py PEER [X.npy SIGNAL.npy RANK]. It prints the peer's version or,
given the files, its median time in seconds and its error against the signal.
With `nonnegative X.npy RANK...` it prints the same of TensorLy's non-negative
fit, whose error is relative to the data. With `real X.npy RANK...` it prints
pyttb's time, and the share of the sum of squares that its fit explains.
"""

import contextlib
import importlib
import io
import statistics
import sys
import time

import numpy as np


def time_peer(name: str, x: np.ndarray, ranks: list[int]) -> tuple[float, np.ndarray]:
    peer = importlib.import_module(name)
    data = peer.tensor(x if name == "pyttb" else np.ascontiguousarray(x))
    times: list[float] = []
    while sum(times) < 1.5:
        started = time.perf_counter()
        with contextlib.redirect_stdout(io.StringIO()):
            if name == "pyttb":
                fit = peer.tucker_als(data, ranks, init="nvecs", printitn=0)[0]
            else:
                fit = peer.decomposition.tucker(data, ranks)
        times.append(time.perf_counter() - started)
    whole = fit.full().data if name == "pyttb" else peer.tucker_to_tensor(fit)
    return statistics.median(times), whole


def time_nonnegative(x: np.ndarray, ranks: list[int]) -> tuple[float, float]:
    peer = importlib.import_module("tensorly")
    data = peer.tensor(np.ascontiguousarray(x))
    started = time.perf_counter()
    fit = peer.decomposition.non_negative_tucker_hals(data, ranks)
    seconds = time.perf_counter() - started
    return seconds, np.linalg.norm(peer.tucker_to_tensor(fit) - x) / np.linalg.norm(x)


if __name__ == "__main__":
    if len(sys.argv) == 2:
        print(importlib.import_module(sys.argv[1]).__version__)
    elif sys.argv[1] == "nonnegative":
        print(*time_nonnegative(np.load(sys.argv[2]), [int(rank) for rank in sys.argv[3:]]))
    elif sys.argv[1] == "real":
        cells = np.load(sys.argv[2])
        seconds, fitted = time_peer("pyttb", cells, [int(rank) for rank in sys.argv[3:]])
        print(seconds, 1 - np.sum((fitted - cells) ** 2) / np.sum(cells**2))
    else:
        cells = np.load(sys.argv[2])
        seconds, fitted = time_peer(sys.argv[1], cells, [int(sys.argv[4])] * cells.ndim)
        print(seconds, np.linalg.norm(fitted - np.load(sys.argv[3])))
