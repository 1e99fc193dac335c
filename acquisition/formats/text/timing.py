"""The sampling rate, and the gaps, that a column of times shows."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from acquisition.formats.labels import plain, words
from acquisition.formats.text.table import Column, Table

Floats = NDArray[np.float64]

_TIME_NAME = re.compile(
    r"time|zeit|tiempo|tempo|temps|tijd|czas|aika|zaman|waktu|время|时间|時間|時刻|시간|millis|micros|elapsed"
    r"|epoch|uptime|clock|\b(t|ts|tid|cas|[mμun]?s|sec\w*|se[gk]und\w*)\b"
)
_INDEX_NAME = re.compile(
    r"\b(samples?|index|idx|points?|n|no|nr|num\w*|n?seq\w*|id|count\w*|packet|row|frame)\b"
)
_SECONDS_IN = (
    (r"\b(ns|nsec|nano\w*)\b", 1e-9),
    (r"\b([uμ]s|[uμ]sec|mi[ck]ros\w*)\b", 1e-6),
    (r"\b(ms|msec|mс|мс)\b|mill?is", 1e-3),
    (r"\b(s|secs?|second\w*|se[gk]und\w*|с)\b", 1.0),
)
_DAY_S = 86400
#: A millisecond clock near 1 kHz also steps by one, but less often than this.
_INDEX_SHARE = 0.985
#: A longer silence is marked as a joint instead of being filled with missing samples.
_LONGEST_GAP_S = 60
#: A clock that goes back by more was reset.
_RESET_S = 0.1
#: Where a counter starts again from zero: after a minute, a second in ms or µs, and at 16 and 32 bits.
_COUNTER_TURNS = (60, 1e3, 1e6, 2**16, 2**32)
#: Shorter delays that recur are a busy loop's jitter, and count towards the mean rate.
_SHORTEST_GAP_S = 0.05
#: The share by which the rate may drift before the samples are moved onto an even grid.
_DRIFT = 0.08


@dataclass(frozen=True)
class Timing:
    fs: float
    #: For each row, its place on an even grid.
    places: Floats
    #: Places that follow a reset of the clock or a very long silence.
    joints: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()

    def spread(self, values: Floats) -> Floats:
        """`values`, one per row, on the even grid, with NaN in the gaps."""
        grid = np.arange(round(self.places[-1]) + 1)
        if len(grid) == len(values) and np.array_equal(grid, self.places):
            return values
        even = np.interp(grid, self.places, values)
        whole = np.array_equal(self.places, np.round(self.places))
        for row in np.flatnonzero(np.diff(self.places) > (1 if whole else max(4, _SHORTEST_GAP_S * self.fs))):
            even[int(self.places[row]) + 1 : int(np.ceil(self.places[row + 1]))] = np.nan
        return even


def find_timing(table: Table, rates_hz: tuple[float, float]) -> Timing | None:
    """From the best time column that gives a rate within `rates_hz`; None if there is none.

    A column that states no unit gets the one that puts the rate in that range, so the range must span
    less than a factor of 1,000. A device's own counter is preferred to the host's clock.
    """
    columns = sorted(filter(is_time, table.columns), key=_is_host_clock)
    for column in columns:
        times = _unwrapped(column)
        rows, stamps = _ticks(times)
        if len(rows) < 3 or stamps[-1] == stamps[0]:
            continue
        period = _period(rows, stamps, _is_host_clock(column))
        rows, stamps = _burst_starts(rows, stamps, period)
        for unit_s in _units(column):
            if period > 0 and rates_hz[0] * 0.99 <= 1 / (period * unit_s) <= rates_hz[1] * 1.01:
                return _fit(rows, stamps * unit_s, period * unit_s, _tick(stamps) * unit_s, len(times))
    return None


def places_by_index(table: Table) -> Floats | None:
    """Each row's place by a column of sample numbers, if that shows lost rows."""
    for column in table.columns:
        steps = np.diff(column.values)
        counts = column.kind == "number" and len(steps) > 50 and np.mean(steps == 1) >= _INDEX_SHARE
        if counts and (steps >= 1).all() and len(steps) < steps.sum() < 2 * len(steps):
            return column.values - column.values[0]
    return None


def is_time(column: Column) -> bool:
    """Whether the column may be a clock. One that counts up by one, with no unit, is only an index."""
    if column.kind == "clock":
        return True
    if column.kind == "text" or not rises(column.values[:: 20 if _stumbles(column) else 1]):
        return False
    if _unit(column) or _is_host_clock(column):
        return True
    if _INDEX_NAME.search(words(column.name)) and not names_time(column.name):
        return False
    steps = np.diff(column.values[~np.isnan(column.values)][:100_000])
    counts_packets = np.mean(steps == 0) > 0.8 and np.median(steps[steps > 0]) == 1
    return bool(np.mean(steps == 1) < _INDEX_SHARE and (names_time(column.name) or not counts_packets))


def mean_rate(column: Column) -> float | None:
    """Rows per second, whatever their spacing, if the column states its unit."""
    unit_s = 1.0 if column.kind == "clock" else _unit(column)
    span = np.nanmax(column.values) - np.nanmin(column.values)
    return float((len(column.values) - 1) / (span * unit_s)) if unit_s and span > 0 else None


def names_time(name: str) -> bool:
    return bool(_TIME_NAME.search(words(name)))


def rises(values: Floats) -> bool:
    steps = np.diff(values[~np.isnan(values)][:100_000])
    return bool((steps > 0).sum() >= max(2, 19 * (steps < 0).sum()))


def _stumbles(column: Column) -> bool:
    """Named as a time, but out of order from row to row, as when two threads stamp the rows."""
    return names_time(column.name) and len(column.values) > 400 and not rises(column.values)


def _is_host_clock(column: Column) -> bool:
    return column.kind == "clock" or any(1e9 < np.nanmax(column.values) / 1000**k < 4e9 for k in range(4))


def _unit(column: Column) -> float | None:
    name = " ".join(re.findall(r"[^\W\d_]+", plain(column.name))) + " " + words(column.name)
    return next((seconds for pattern, seconds in _SECONDS_IN if re.search(pattern, name)), None)


def _units(column: Column) -> tuple[float, ...]:
    if column.kind == "clock":
        return (1.0,)
    if stated := _unit(column):
        return (stated,)
    spreadsheet_days = 20_000 < np.nanmin(column.values) <= np.nanmax(column.values) < 80_000
    return (1.0, 1e-3, 1e-6, 1e-9, *([_DAY_S] if spreadsheet_days else []))


def _unwrapped(column: Column) -> Floats:
    times = column.values.copy()
    known = ~np.isnan(times)
    steps = np.diff(times[known], prepend=times[known][:1])
    turns = (_DAY_S, _DAY_S / 2, 3600) if column.kind == "clock" else _COUNTER_TURNS
    slack = 5 if column.kind == "clock" else 3 * np.median(steps[steps > 0])
    for turn in turns:
        times[known] += turn * np.cumsum((steps >= -turn) & (steps < min(slack - turn, -turn / 2)))
    return times


def _ticks(times: Floats) -> tuple[NDArray[np.intp], Floats]:
    """The rows at which the time changes, and the times there, less any that were garbled."""
    rows = np.flatnonzero(~np.isnan(times))
    changes = np.flatnonzero(np.diff(times[rows])) + 1
    # The first of several equal stamps may have been cut from a longer run.
    rows = rows[np.r_[0, changes] if len(changes) and changes[0] == 1 else changes]
    stamps = times[rows]
    if len(rows) < 8:
        return rows, stamps
    steps = np.diff(stamps)
    out_of_order = (stamps[2:] > stamps[:-2]) & ((steps[1:] < 0) | (steps[:-1] < 0))
    wild_ends = np.abs(steps[[0, -1]]) > 10 * np.percentile(np.abs(steps[1:-1]), 99)
    keep = ~np.r_[wild_ends[0], out_of_order, wild_ends[1]]
    return rows[keep], stamps[keep] - stamps[keep][0]


def _burst_starts(rows: NDArray[np.intp], stamps: Floats, period: float) -> tuple[NDArray[np.intp], Floats]:
    """Where a host stamped buffered rows as fast as it could, only a burst's first stamp is a time."""
    steps = np.diff(stamps) / np.diff(rows)
    starts = np.flatnonzero((steps > period) | (steps < 0)) + 1
    if np.mean(steps < period / 4) < 0.4 or len(starts) < 3:
        return rows, stamps
    return rows[starts], stamps[starts]


def _tick(stamps: Floats) -> float:
    """The last decimal place that the stamps use."""
    elapsed = stamps[1:2000] - stamps[0]
    for tick in 10.0 ** np.arange(0, -7, -1):
        ticks = elapsed / tick
        if np.abs(ticks).max() > 0.5 and np.abs(ticks - np.round(ticks)).max() < 0.01:
            return float(tick)
    return 0.0


def _period(rows: NDArray[np.intp], stamps: Floats, host: bool) -> float:
    """A first estimate that gaps do not move: the usual step, or for bursts the usual mean of many."""
    steps = np.diff(stamps) / np.diff(rows)
    usual = float(np.median(steps))
    steady = np.abs(steps - usual) <= 0.25 * usual
    if steady.mean() > (0.995 if host else 0.6):
        return float(steps[steady].mean())
    reach = max(1, len(rows) // 8)
    return float(np.median((stamps[reach:] - stamps[:-reach]) / (rows[reach:] - rows[:-reach])))


def _fit(rows: NDArray[np.intp], stamps: Floats, period: float, tick: float, count: int) -> Timing:
    steps, strides = np.diff(stamps), np.diff(rows)
    lost_s = _lost_time(rows, stamps, period, tick)
    broken = (steps < -_RESET_S) | (lost_s > _LONGEST_GAP_S)
    if lost_s[~broken].sum() > 4 * count * period:
        broken |= lost_s > 0
    sound = ~broken & (lost_s == 0)
    span = steps[sound].sum()
    fs = float(strides[sound].sum() / span) if span > 0 else 1 / period
    # Stamps are rounded, so a rate within their error of a whole number is that number.
    error = fs * max(2 * tick, np.std((steps - strides / fs)[sound]) if span > 0 else 0) / max(span, period)
    fs = round(fs) if abs(fs - round(fs)) <= min(max(error, 1e-5 * fs), 0.004 * fs) else round(fs, 3)
    skips = np.zeros(count)
    skips[rows[1:]] = np.where(sound | broken, 0, np.maximum(np.round(steps * fs) - strides, 0))
    places: Floats = np.cumsum(skips) + np.arange(count, dtype=float)
    notes = []
    if skips.any():
        notes.append(
            f"The time column shows {np.count_nonzero(skips):,} gap(s), {skips.sum() / fs:.1f} s in all."
        )
    if broken.any():
        notes.append(
            f"The clock goes back or leaps ahead {broken.sum():,} time(s); the parts are kept apart."
        )
    elif (timed := _drifting(rows, stamps * fs, places, fs)) is not None:
        places = timed
        notes.append("The rate drifts, so the samples were spaced by their times.")
    return Timing(fs, places, tuple(int(place) for place in places[rows[1:][broken]]), tuple(notes))


def _lost_time(rows: NDArray[np.intp], stamps: Floats, period: float, tick: float) -> Floats:
    """For each step, the delay that later rows never make up. A burst makes up its delay; a gap does not."""
    from scipy.ndimage import minimum_filter1d

    steps = np.diff(stamps)
    delay = np.where(steps < -_RESET_S, 0, steps - np.diff(rows) * period)
    lag = np.r_[0, np.cumsum(delay)]
    ahead = max(4, round(2 / period * len(rows) / (rows[-1] - rows[0])))
    lasting = minimum_filter1d(lag, ahead, origin=-(ahead // 2), mode="nearest")[1:] - lag[:-1]
    lost = (delay > max(0.75 * period, 1.5 * tick)) & (lasting > delay / 2)
    in_bursts = np.mean(np.abs(steps - period) > max(period / 2, tick)) > 0.2
    if in_bursts:
        # The last burst has no later rows to make up its delay.
        lost &= delay > max(5 * _SHORTEST_GAP_S, 1.5 * np.sort(delay)[-min(len(delay), 4)])
    elif lost.mean() > 0.01 >= np.mean(delay > _SHORTEST_GAP_S):
        lost &= delay > _SHORTEST_GAP_S
    return np.where(lost, delay, 0)


def _drifting(rows: NDArray[np.intp], timed: Floats, places: Floats, fs: float) -> Floats | None:
    """Places that follow the stamps, taken every few seconds, if the rate changes within the file."""
    knots = np.unique(np.searchsorted(rows, np.arange(rows[0], rows[-1], 4 * fs)))
    if len(knots) < 4:
        return None
    ratios = np.diff(timed[knots]) / np.diff(places[rows[knots]])
    # A stall that is made up for lengthens one stretch and shortens the next; a drift lasts.
    slow, fast = ratios > 1 + _DRIFT, ratios < 1 - _DRIFT
    if ratios.min() <= 0 or not all(np.mean(off[1:] & off[:-1]) > 0.1 for off in (slow, fast)):
        return None
    stretch = ratios[
        np.clip(np.searchsorted(rows[knots], np.arange(len(places) - 1), "right") - 1, 0, len(ratios) - 1)
    ]
    return np.r_[0, np.cumsum(np.diff(places) * stretch)]
