"""The search among a catalogue's models, against trying every design."""

import sys
import time
from pathlib import Path

import numpy as np
from measuring import Bench

from fsopensees.sizing.pricing import price_of, worst_ratio
from fsopensees.sizing.searches import FromCatalogue
from fsopensees.threads import one_blas_thread

SEEDS = range(100, 130)  # the search was not tuned on these


def against_exhaustive(bench: Bench) -> None:
    """the least price and a budget's ratio on 30 seeded frames with mixed exponents, against every design"""
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from catalogues import engine, every_design, questions, seeded
    from small import quiet

    excess, seconds = [], 0.0
    with one_blas_thread():
        for seed in SEEDS:
            study = seeded(bench.folder(), seed)
            (limited, price), (bounded, ratio) = questions(study, every_design(first := engine(study)), seed)
            engines, started = (
                [engine(s, first) for s in (limited, bounded)],
                time.process_time(),
            )
            cheapest, best = (FromCatalogue(quiet).design(each).demand for each in engines)
            seconds += time.process_time() - started
            passes = worst_ratio(engines[0].criteria, cheapest) <= 1
            affordable = price_of(engines[1].criteria, best) <= bounded["prices"]["budget"]
            ours = price_of(engines[0].criteria, cheapest) if passes else np.inf
            excess.append(((ours - price) / (price or 1), best.worst / ratio - 1 if affordable else np.inf))
    for what, over in zip(("price", "a budget's ratio"), np.transpose(excess), strict=True):
        equal = f"the least in {(np.abs(over) < 2e-5).sum()} of {len(SEEDS)}"
        bench.show(what, equal, f"from {over.min():+.2%} to {over.max():+.2%}")
    bench.show("one search, on average", bench.time(seconds / 2 / len(SEEDS)))
