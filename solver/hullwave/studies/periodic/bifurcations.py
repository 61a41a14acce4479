"""The stability along a branch, and the places and kinds of its changes."""

from contextlib import suppress
from itertools import pairwise

import numpy as np

from hullwave.studies.periodic.continuation import direction_of
from hullwave.studies.periodic.family import Family
from hullwave.studies.periodic.orbits import Bifurcation, Branch, Orbit, lengths_of
from hullwave.studies.periodic.section import Lost

# A multiplier that is nearer than this to the unit circle could be on either side. One that is near 1 may stay
# there along a whole stretch of a branch, so more is allowed.
_NOISE, _NOISE_AT_ONE = 3e-4, 1e-3
_ON_CIRCLE = 2e-4
_MOST_ADDED = 12


def examine(family: Family, branch: Branch) -> None:
    """Give the branch its bifurcations, as further orbits, and the stability of each orbit."""
    _look_into_dips(family, branch)
    orbits, counts = branch.orbits, _unstable_counts(branch)
    stable = {orbit: not count for orbit, count in zip(orbits, counts, strict=True)}
    lengths = dict(zip(orbits, lengths_of(orbits), strict=True))
    for index, (before, after) in enumerate(pairwise(counts)):
        for number in range(min(before, after), max(before, after)):
            # Within the noise, the multiplier may have crossed some orbits earlier.
            first, sign = index, np.sign(after - before)
            while first and sign * _excess(orbits[first], number) > 0 and counts[first - 1] == before:
                first -= 1
            outer = orbits[index + (after > before)].multipliers
            if number > min(before, after) and outer[number].imag < 0:  # its conjugate has been found
                continue
            orbit, share = _crossing(family, orbits[first], orbits[first + 1], number)
            length = (1 - share) * lengths[orbits[first]] + share * lengths[orbits[first + 1]]
            stable |= dict.fromkeys(orbits[first + 1 : index + 1], not after) | {orbit: False}
            lengths.setdefault(orbit, length)
            kind, chord = _kind(orbit, number, orbits, lengths), orbits[first + 1].point - orbits[first].point
            branch.bifurcations.append(Bifurcation(kind, orbit, number, chord))
    branch.orbits = sorted(lengths, key=lengths.__getitem__)
    branch.bifurcations.sort(key=lambda each: lengths[each.orbit])
    branch.stable = [stable[orbit] and orbit not in branch.junctions for orbit in branch.orbits]


def _unstable_counts(branch: Branch) -> list[int]:
    """Of the multipliers outside the unit circle. One that is too near it to tell stays on the side where it was."""
    bounds = []
    for orbit in branch.orbits:
        excess = np.abs(orbit.multipliers) - 1
        noise = np.where(np.abs(orbit.multipliers - 1) < 0.1, _NOISE_AT_ONE, _NOISE)
        counts = int((excess > noise).sum()), int((excess > -noise).sum())
        bounds.append((0, 1000) if orbit in branch.junctions else counts)
    count = next((least for least, most in bounds if least == most), min(least for least, _ in bounds))
    return [count := min(max(count, least), most) for least, most in bounds]


def _excess(orbit: Orbit, number: int) -> float:
    return float(np.abs(orbit.multipliers[number])) - 1 if number < len(orbit.multipliers) else -1.0


def _between(family: Family, first: Orbit, second: Orbit, share: float) -> Orbit:
    chord = second.point - first.point
    orbit = family.corrected(first.towards(second, share), direction_of(chord))
    if np.linalg.norm(orbit.point - first.point - share * chord) > max(0.3 * np.linalg.norm(chord), 0.002):
        raise Lost("the motion jumps")
    return orbit


def _crossing(family: Family, first: Orbit, second: Orbit, number: int) -> tuple[Orbit, float]:
    """The orbit between two at which a multiplier is on the circle, by the Illinois method; and its share."""
    tried = [(0.0, _excess(first, number), first), (1.0, _excess(second, number), second)]
    (kept, at_kept, _), (newest, at_newest, _) = tried
    with suppress(Lost):
        while at_kept * at_newest < 0 and abs(newest - kept) > 0.002 and len(tried) < 12:
            share = newest - at_newest * (newest - kept) / (at_newest - at_kept)
            orbit = _between(family, first, second, share)
            tried.append((share, excess := _excess(orbit, number), orbit))
            if abs(excess) < _ON_CIRCLE:
                break
            kept, at_kept = (newest, at_newest) if excess * at_newest < 0 else (kept, at_kept / 2)
            newest, at_newest = share, excess
    share, _, orbit = min(tried, key=lambda each: abs(each[1]))
    return orbit, share


def _kind(orbit: Orbit, number: int, orbits: list[Orbit], lengths: dict[Orbit, float]) -> str:
    multiplier = orbit.multipliers[number]
    if abs(multiplier.imag) > _NOISE_AT_ONE:
        return "torus"
    if multiplier.real < 0:
        return "period_doubling"
    if orbit.roots is not None:
        return "fold" if orbit.roots[number].real > 0 else "symmetry_breaking"
    # At a fold the key turns back. Neighbours that are too near would show only noise.
    offsets = np.array([lengths[each] - lengths[orbit] for each in orbits])
    around = np.searchsorted(offsets, [-0.004, 0.004]) - [1, 0]
    before, after = (orbits[index] for index in np.clip(around, 0, len(orbits) - 1))
    return "fold" if (orbit.place - before.place) * (after.place - orbit.place) <= 0 else "symmetry_breaking"


def _look_into_dips(family: Family, branch: Branch) -> None:
    """Add an orbit wherever roll might be unstable between two stable ones, as in the tip of a resonance's tongue."""
    orbits = branch.orbits
    for _ in range(_MOST_ADDED):
        if (dip := _dip(branch)) is None:
            return
        index, share = dip
        try:
            orbits.insert(index + 1, _between(family, orbits[index], orbits[index + 1], share))
        except Lost:
            return


def _dip(branch: Branch) -> tuple[int, float] | None:
    """(1 ∓ μ₁)(1 ∓ μ₂) is smooth even where roll's multipliers meet, and changes sign where one passes ±1."""
    orbits, lengths = branch.orbits, lengths_of(branch.orbits)
    for sign in 1, -1:
        tests = np.array([np.prod(1 + sign * orbit.roll_multipliers).real for orbit in orbits])
        tests[[orbit in branch.junctions for orbit in orbits]] = np.nan
        for first in range(len(orbits) - 2):
            at, values = lengths[first : first + 3], tests[first : first + 3]
            if not 0 < values.min() < 1 or np.diff(at).min() < 1e-4:
                continue
            bend, slope, _ = parabola = np.polyfit(at - at[1], values, 2)
            if bend > 0 and at[0] < (lowest := at[1] - slope / (2 * bend)) < at[2]:
                index = first + int(lowest > at[1])
                share = (lowest - lengths[index]) / (lengths[index + 1] - lengths[index])
                if np.polyval(parabola, lowest - at[1]) < 0.5 * values.min() - 1e-5:
                    return index, min(max(share, 0.1), 0.9)
    return None
