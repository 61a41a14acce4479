"""Following a branch: a step along the last chord, and a correction in whichever of key and state moves less."""

from dataclasses import replace

import numpy as np

from hullwave.studies.periodic.family import Doubtful, Family
from hullwave.studies.periodic.orbits import Bifurcation, Branch, Orbit, distance, lengths_of
from hullwave.studies.periodic.section import Lost
from hullwave.studies.periodic.slots import MOTION

# Lengths are in the key's range and in the scales of the ship's motions, which for roll is a radian.
_LONGEST, _FIRST, _SHORTEST = 0.065, 0.02, 0.001
_BEND, _MOST_BEND = 0.008, 0.025  # from the predicted point: eight times the error of a chord
_SAME, _NEAR = 0.004, 0.025
_MOST_ORBITS, _MOST_DOUBTS = 600, 3
_HOPELESS = 8  # the multiplier past which a cycle of more than two waves is left
_JUMPS = Lost("the motion jumps")


def direction_of(chord: np.ndarray) -> np.ndarray | None:
    """What `Family.corrected` is to hold on this chord: the ship's state where the branch is steep."""
    return chord[1:] if abs(chord[0]) < 0.6 * np.linalg.norm(chord) else None


def through(family: Family, seed: Orbit, known: list[Branch]) -> Branch:
    """The branch on both sides of an orbit."""
    branch = Branch([seed])
    for sense in (-1, 1) if family.key else ():
        branch.orbits.reverse()
        is_closed = len(branch.orbits) > 5 and distance(branch.orbits[0].images, branch.orbits[-3:]) < _SAME
        if seed.place == (sense + 1) / 2 or is_closed:
            continue
        if len(branch.orbits) == 1 and not _first_step(family, branch, sense):
            continue
        _extend(family, branch, known)
    if branch.orbits[0].place > branch.orbits[-1].place:
        branch.orbits.reverse()
    return branch


def _first_step(family: Family, branch: Branch, sense: int) -> bool:
    seed, why = branch.orbits[0], _JUMPS
    for step in _FIRST / 4.0 ** np.arange(4):
        guess = seed.guess._replace(place=min(max(seed.place + sense * step, 0.0), 1.0))
        try:
            orbit = family.corrected(guess)
        except Lost as lost:
            why = lost
            continue
        if np.linalg.norm(orbit.point - seed.point) < 1.5 * _FIRST:
            branch.orbits.append(orbit)
            return True
    branch.ends.append((seed.place, family.fault(guess, why) or str(why)))
    return False


def leaving(family: Family, origin: Bifurcation, sense: int, known: list[Branch]) -> Branch | None:
    """The branch that starts along the critical mode. None if it is known already, or lies outside the range."""
    old_orbit, doubles = origin.orbit, origin.kind == "period_doubling"
    coordinates, mode = family.at(old_orbit.place).coordinates, old_orbit.modes[origin.multiplier]
    along = mode[MOTION][coordinates.ship] / coordinates.scales[MOTION][coordinates.ship]
    # Roll that grows from an upright motion is reversed by each wave.
    lateral = old_orbit.mirror < 0
    is_upright = old_orbit.periods == 1 and np.abs(old_orbit.point[1:][lateral]).max(initial=0) < _SAME / 10
    is_reversed = doubles and is_upright and np.linalg.norm(along[lateral]) > 0.9 * np.linalg.norm(along)
    reflection = family.reflection(old_orbit.place) if is_reversed else None
    start = old_orbit.repeated(old_orbit.periods * (1 + doubles), reflection)
    # What is held must not change along the old branch, or that would be found again.
    old = origin.chord[1:] * (not doubles)
    held = along - old * (old @ along) / max(old @ old, 1e-12)
    branch, why = Branch([start], junctions=[start]), str(_JUMPS)
    for step in _FIRST / 2.0 ** np.arange(4):
        size = sense * step / np.linalg.norm(along)
        values = {name: each + size * mode[name] for name, each in start.values.items()}
        guess = start.guess._replace(values=values)
        try:
            orbit = family.corrected(guess, held)
        except Lost as lost:
            why = family.fault(guess, lost) or str(lost)
            continue
        if abs((orbit.point - start.point)[1:] @ held) < 0.5 * abs(size) * along @ held:
            why = ""  # it left the range, and fell back on the branch that it came from
        elif np.linalg.norm(orbit.point - start.point) < 1.5 * _FIRST or step < _FIRST / 6:
            if any(_is_twin(orbit, start, other) for other in known):
                return None
            branch.orbits.append(orbit)
            _extend(family, branch, known)
            return branch
    branch.ends.append((start.place, why))
    return branch if why else None


def _is_twin(orbit: Orbit, start: Orbit, other: Branch) -> bool:
    """Symmetry breaks to two sides, and their motions are equally large."""
    if other.orbits[0].values is not start.values or len(other.orbits) < 2:
        return False
    if distance(orbit.images, other.orbits) < 0.2 * np.linalg.norm(orbit.point - start.point):
        return True
    sizes = [
        np.r_[each.place, (each.cycle.highest - each.cycle.lowest)[3]] for each in (orbit, other.orbits[1])
    ]
    return bool(np.abs(sizes[0] - sizes[1]).max() < 5e-4)


def _extend(family: Family, branch: Branch, known: list[Branch]) -> None:
    """From its last two orbits to its end."""
    orbits = branch.orbits
    behind, step = orbits[-2], min(float(np.linalg.norm(orbits[-1].point - orbits[-2].point)), _FIRST)
    step, doubts, is_retry, has_jumped = max(step, _SHORTEST), 0, False, False
    while 0 < (last := orbits[-1]).place < 1:
        chord = last.point - behind.point
        length = float(np.linalg.norm(chord))
        junction, gap = _ahead(last, chord / length, known)
        if junction and gap < _NEAR:
            junction.is_followed = True
            reflection = family.reflection(last.place) if last.guess.is_reversed else None
            orbits.append(junction.orbit.repeated(last.periods, reflection))
            branch.junctions.append(orbits[-1])
            return
        step = min(step, gap / 2)
        to_edge = ((chord[0] > 0) - last.place) / chord[0] * length if chord[0] else np.inf
        taken = to_edge if to_edge < 1.2 * step else step
        guess, along = behind.towards(last, 1 + taken / length), direction_of(chord)
        if taken == to_edge:
            guess, along = guess._replace(place=float(chord[0] > 0)), None
        if step == _SHORTEST and is_retry:
            guess = guess._replace(jacobian=None)
        try:
            orbit = family.corrected(guess, along)
            bend = float(np.linalg.norm(orbit.point - last.point - taken / length * chord))
            if bend > (min(_MOST_BEND, 0.6 * step) if step > _SHORTEST else _MOST_BEND):
                raise Lost(*_JUMPS.args)
        except Lost as lost:
            # Between its jumps a rough map looks smooth, and short steps would creep on there.
            doubts += isinstance(lost, Doubtful)
            if step > _SHORTEST and doubts < _MOST_DOUBTS:
                step, is_retry = max(min(step, taken) / 2.5, _SHORTEST), True
                continue
            if to_edge > 2 * _SHORTEST:
                branch.ends.append((last.place, family.fault(guess, lost) or str(lost)))
            return
        if len(orbits) >= _MOST_ORBITS:
            branch.ends.append((last.place, f"it has {_MOST_ORBITS} points"))
            return
        orbits.append(orbit)
        is_retry = False
        if _retraces(branch, known) or (orbit.periods > 2 and abs(orbit.multipliers[0]) > _HOPELESS):
            return
        # A set-up may change a little at a stroke, as with its time step. A chord across that would lead astray.
        # Two such steps in a row are a corner.
        has_jumped = bend >= 0.6 * step and not has_jumped
        behind = _moved(behind, last, orbit) if has_jumped else last
        step = min(max(step * min(np.sqrt(_BEND / max(bend, 1e-9)), 2.0), _SHORTEST), _LONGEST)


def _moved(orbit: Orbit, start: Orbit, end: Orbit) -> Orbit:
    """A stand-in that lies to `end` as the orbit does to `start`."""
    values = {
        name: each + orbit.values[name] - start.values[name]
        for name, each in end.values.items()
        if each.shape == np.shape(orbit.values.get(name, 0)) == np.shape(start.values.get(name, 0))
    }
    point = end.point + orbit.point - start.point
    return replace(end, place=point[0], values=values, cycle=replace(end.cycle, sections=point[None, 1:]))


def _ahead(orbit: Orbit, tangent: np.ndarray, known: list[Branch]) -> tuple[Bifurcation | None, float]:
    """The nearest bifurcation at which a branch with this heading could end, and its distance."""
    found: list[tuple[Bifurcation | None, float]] = [(None, np.inf)]
    for each in (each for branch in known for each in branch.bifurcations):
        times = {"period_doubling": 2, "symmetry_breaking": 1}.get(each.kind, 0)
        if each.orbit.periods * times == orbit.periods and (times == 2 or not orbit.guess.is_reversed):
            for offset in each.orbit.images - orbit.point:
                if offset @ tangent > 0.8 * (gap := float(np.linalg.norm(offset))):
                    found.append((each, gap))
    return min(found, key=lambda pair: pair[1])


def _retraces(branch: Branch, known: list[Branch]) -> bool:
    """Whether the end of the branch has come to where some branch has already been."""
    orbits = branch.orbits
    last, gone = orbits[-1], lengths_of(orbits[::-1])
    if gone[-1] < _NEAR:
        return False
    lines = [orbits[: int((gone > 4 * _SAME).sum())]]
    lines += [other.orbits for other in known if other.orbits[0].periods == last.periods]
    return any(distance(last.images, line) < _SAME for line in lines)
