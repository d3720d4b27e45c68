"""Times one Python peer for dense.R.

Usage: peers.py PEER [X.npy SIGNAL.npy RANK]. It prints the peer's version or,
given the files, its median time in seconds and its error against the signal.
"""

import contextlib
import importlib
import io
import statistics
import sys
import time

import numpy as np


def time_peer(name: str, x: np.ndarray, rank: int) -> tuple[float, np.ndarray]:
    peer = importlib.import_module(name)
    ranks = [rank] * x.ndim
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


if __name__ == "__main__":
    if len(sys.argv) == 2:
        print(importlib.import_module(sys.argv[1]).__version__)
    else:
        seconds, fitted = time_peer(sys.argv[1], np.load(sys.argv[2]), int(sys.argv[4]))
        print(seconds, np.linalg.norm(fitted - np.load(sys.argv[3])))
