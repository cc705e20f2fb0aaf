"""From the rows of a fleet to its table: sorts them into groups, and shares blocks of groups among the cores."""

from __future__ import annotations

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import polars as pl

from weibullkit._types import Bools, Floats, Ints
from weibullkit.distributions._base import quiet
from weibullkit.errors import WeibullkitError
from weibullkit.estimation._batch import BLOCK, blocks
from weibullkit.fleet._block import Block, Fitted, fit_block
from weibullkit.fleet._request import AUTO_UP_TO, FIGURES, KINDS, STATUSES, Progress, Request
from weibullkit.fleet._rows import keys_of
from weibullkit.inference import fit
from weibullkit.lifedata import LifeData

#: A group with more rows than this fills the processor by itself, and is fitted alone.
_ALONE_ABOVE = 4000


def _sorted_rows(keys: pl.DataFrame) -> tuple[pl.DataFrame, Ints, Ints]:
    """The distinct keys in order, the rows of each, and the row numbers group after group."""
    first = keys.to_series()
    if keys.width == 1 and first.dtype in (pl.Int32, pl.Int64, pl.UInt32) and not first.has_nulls():
        numbers = first.to_numpy()
        least = int(numbers.min())
        if int(numbers.max()) - least < 2**31:
            # Sorting key and row as one number stays linear where a hash table outgrows the cache.
            packed = np.subtract(numbers, least, dtype=np.int64)
            packed <<= 32
            packed |= np.arange(packed.size, dtype=np.uint32)
            order, codes = pl.Series(packed).sort().to_numpy().astype("<i8", copy=False).view("<u4").reshape(-1, 2).T
            starts = np.append(0, np.flatnonzero(codes[1:] != codes[:-1]) + 1)
            return keys[order[starts]], np.diff(starts, append=order.size), np.ascontiguousarray(order)
    grouped = keys.with_row_index("_row").group_by(keys.columns).agg("_row").sort(keys.columns, nulls_last=True)
    rows = grouped["_row"]
    return grouped.drop("_row"), rows.list.len().to_numpy().astype(np.int64), rows.explode().to_numpy()


class _Groups:
    """The rows, and for each group in the order of its keys, where its own lie in `order`."""

    def __init__(self, frame: pl.DataFrame, beta: float | None) -> None:
        self.keys, self.size, self.order = _sorted_rows(frame.select(keys_of(frame)))
        self.start: Ints = np.cumsum(self.size) - self.size
        self.time: Floats = frame["_time"].to_numpy()
        self.failed: Bools = frame["_failed"].fill_null(False).to_numpy()
        self.count, self.entry, self.upper, betas = (
            frame[name].cast(pl.Float64).to_numpy() if name in frame.columns else None
            for name in ("_count", "_entry", "_upper", "_beta")
        )
        self.beta = np.full(self.size.size, np.nan if beta is None else beta)
        self.status = np.zeros(self.size.size, dtype=np.int64)
        if betas is not None:
            self.beta = np.fmax.reduceat(betas[self.order], self.start)
            mixed = np.fmin.reduceat(betas[self.order], self.start) < self.beta
            self.status[mixed | (self.beta <= 0) | (self.beta == np.inf)] = STATUSES.index("bad_beta")
        for code, bad in self._faults(frame):
            if bad.any():
                self.status[self.having(bad)] = STATUSES.index(code)

    def having(self, rows: Bools) -> Bools:
        return np.asarray(np.logical_or.reduceat(rows[self.order], self.start))

    def _faults(self, frame: pl.DataFrame) -> Iterator[tuple[str, Bools]]:
        """Each kind of bad row; of several in a group, the last kind names its status."""
        time = self.time
        upper = time if self.upper is None else self.upper
        exact = self.failed if self.upper is None else upper == time
        if self.entry is not None:
            first_look = (time == 0) & self.failed & (self.entry < upper)
            yield "entry_after_exit", ((self.entry > time) | ((self.entry == time) & exact)) & ~first_look
            yield "bad_time", ~(self.entry >= 0)
        if self.count is not None:
            yield ("bad_count", ~((self.count >= 0) & (self.count == np.floor(self.count)) & (self.count < 2.0**53)))
        if self.upper is not None:
            yield "reversed_interval", upper < time
            yield "bad_time", np.isnan(upper)
        if frame["_failed"].has_nulls():
            yield "bad_status", frame["_failed"].is_null().to_numpy()
        if not (time.min() > 0 and time.max() < np.inf):
            yield "failure_at_zero", (time == 0) & exact
            yield "bad_time", ~(np.isfinite(time) & (time >= 0))

    def counts(self) -> tuple[Floats, Floats]:
        """Units and failures; NaN where a count is unreadable."""
        failed = self.failed.take(self.order)
        if self.count is None:
            return self.size.astype(float), np.add.reduceat(failed, self.start, dtype=np.int32) * 1.0
        count = np.where(self.count >= 0, self.count, np.nan)[self.order]
        return np.add.reduceat(count, self.start), np.add.reduceat(count * failed, self.start)

    def block(self, groups: Ints) -> Block:
        size = self.size[groups, None]
        places = np.arange(size.max())
        even = size.min() == places.size
        rows = self.order.take(self.start[groups, None] + (places if even else np.minimum(places, size - 1)))
        count = None if self.count is None else self.count.take(rows)
        if not even:
            count = (places < size) * (1.0 if count is None else count)
        entry = None if self.entry is None else self.entry.take(rows)
        return Block(self.time.take(rows), self.failed.take(rows), count, entry)

    def lives(self, group: int) -> LifeData:
        rows = self.order[self.start[group] :][: self.size[group]]
        count, entry = (None if column is None else column[rows] for column in (self.count, self.entry))
        if self.upper is None:
            return LifeData.from_times(self.time[rows], self.failed[rows], count, entry)
        return LifeData.from_intervals(self.time[rows], self.upper[rows], count, entry)

    def jobs(self, block_size: int) -> Iterator[tuple[Ints, bool]]:
        """Groups to fit together, and whether they are one to fit alone. Padding adds a fifth at most."""
        alone = self.size > _ALONE_ABOVE
        if self.upper is not None:
            alone |= self.having(self.failed & (self.upper != self.time))
        yield from ((group, True) for group in np.flatnonzero(alone & (self.status == 0))[:, None])
        classes = np.where(alone | (self.status != 0), -1, 2 * np.ceil(4 * np.log2(self.size)) + np.isnan(self.beta))
        for each in np.unique(classes[classes >= 0]):
            groups = np.flatnonzero(classes == each)
            yield from ((groups[part], False) for part in blocks(groups.size, self.size[groups].max(), block_size))


def _fit_alone(data: LifeData, beta: float, request: Request, bounds: str) -> Fitted:
    own = fit(data, beta=None if np.isnan(beta) else beta)
    asked: dict[str, Any] = {
        "confidence": request.confidence,
        "sides": request.sides,
        "bounds": bounds if data.failures else "auto",
    }
    estimates = (own.parameter("beta", **asked), own.parameter("eta", **asked), own.b_life(10, **asked))
    figures = np.array([[[each.value, each.lower, each.upper] for each in estimates]], dtype=float)
    return Fitted(figures, np.array([KINDS.index(estimates[1].bounds)]), np.array([not data.failures], dtype=np.int64))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def count_groups(frame: pl.DataFrame) -> int:
    return frame.n_unique(keys_of(frame)) if frame.height else 0


@quiet
def fit_table(
    frame: pl.DataFrame,
    request: Request,
    *,
    total: int | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> pl.DataFrame:
    """A row for each group. `total` counts the groups of the whole fleet, where these rows are a part of it."""
    groups = _Groups(frame, request.beta)
    bounds = request.bounds or ("auto" if (total or groups.size.size) <= AUTO_UP_TO else "fisher")
    units, failures = groups.counts()
    groups.status[(units == 0) & (groups.status == 0)] = STATUSES.index("no_data")
    jobs = list(groups.jobs(BLOCK if bounds == "fisher" else BLOCK // 4))
    table = Fitted(np.full((units.size, 3, 3), np.nan), np.full(units.size, -1), groups.status)

    @quiet
    def run(job: tuple[Ints, bool]) -> int:
        rows, alone = job
        beta = groups.beta[rows, None]
        try:
            if alone:
                fitted = _fit_alone(groups.lives(rows[0]), beta.item(), request, bounds)
            else:
                fitted = fit_block(groups.block(rows), None if np.isnan(beta[0]) else beta, request, bounds)
            table.figures[rows], table.kind[rows], table.status[rows] = fitted
        except WeibullkitError as error:
            table.status[rows] = STATUSES.index(error.code if error.code in STATUSES else "no_estimate")
        return rows.size

    pool, done = ThreadPoolExecutor(threads or _cores()), 0
    try:
        for size in pool.map(run, jobs):
            done += size
            if progress:
                progress(done / units.size)
    finally:
        pool.shutdown(cancel_futures=True)
    return groups.keys.hstack(_columns(units, failures, table))


def _columns(units: Floats, failures: Floats, table: Fitted) -> list[pl.Series]:
    figures = np.where(np.isfinite(table.figures), table.figures, np.nan).reshape(-1, len(FIGURES))
    return [
        pl.Series("units", units).cast(pl.Int64, strict=False),
        pl.Series("failures", failures).cast(pl.Int64, strict=False),
        *(pl.Series(name, values, nan_to_null=True) for name, values in zip(FIGURES, figures.T, strict=True)),
        pl.Series("bounds", [None, *KINDS], pl.String).gather(table.kind + 1),
        pl.Series("status", STATUSES).gather(table.status),
    ]
