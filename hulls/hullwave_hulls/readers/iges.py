"""IGES files, checked and put in order for Open CASCADE, which reads damaged numbers and hidden surfaces in silence."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from hullwave_hulls.errors import InputError, warn
from hullwave_hulls.text.units import conversion

# Each unit's flag, its name and its size in metres. Flag 3 leaves the unit to the name.
_UNITS = {
    1: ("IN", 0.0254),
    2: ("MM", 1e-3),
    4: ("FT", 0.3048),
    5: ("MI", 1609.344),
    6: ("M", 1.0),
    7: ("KM", 1e3),
    8: ("MIL", 2.54e-5),
    9: ("UM", 1e-6),
    10: ("CM", 0.01),
    11: ("UIN", 2.54e-8),
}
_COUNTS = re.compile(r"S *\d+G *\d+D *(\d+)P *(\d+)")
_NUMBER = re.compile(r" *(?:[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?)? *")
_SURFACES = {108, 114, 118, 120, 122, 128, 140, 143, 144, 186, 190, 192, 194, 196, 198, 510, 514}
_GROUP, _BLOCK, _PLACED_BLOCK, _ASSEMBLY = 402, 308, 408, 184
_SHOWN = *_SURFACES, _GROUP, _BLOCK, _PLACED_BLOCK


@dataclass(frozen=True)
class Iges:
    """A file that is safe to hand to the library."""

    content: bytes
    unit: float  # of the file's numbers, in metres
    stated: float  # the unit that `content` states, which differs where the file's has no flag
    hidden: int  # the number of blanked surfaces, groups and blocks that are left out


@dataclass
class _Entity:
    number: int  # of its first line in the directory, by which others point to it
    kind: int
    form: int
    entry: tuple[str, str]  # its lines in the directory
    start: int  # the first line of its parameters
    parameters: list[str]

    @property
    def status(self) -> str:
        """Two digits each for blanked, dependent, use and hierarchy."""
        return self.entry[0][64:72].replace(" ", "0")


def prepared(content: bytes, name: str) -> Iges:
    """The same file in ASCII, with its unit settled and its blanked surfaces out of the library's reach."""
    sections = _sections(content, name)
    comma, end, facts = _global_section("".join(sections["G"]))
    unit = _settle_unit(facts, name)
    entities = list(_entities(sections["D"], sections["P"], name))
    hidden = {e.number: e for e in entities if e.status[:2] != "00" and e.kind in _SHOWN}
    for entity in entities:
        values = _fields("".join(entity.parameters), comma, end)
        if 0 < entity.kind < 200 or entity.kind in (_PLACED_BLOCK, *range(502, 515)):
            _check_numbers(entity, values, name)
        if hidden and (entity.kind == _BLOCK or (entity.kind == _GROUP and entity.form in (1, 7, 14, 15))):
            entity.parameters = _wrapped(_without_members(entity, values, set(hidden), name), comma, end, 64)
    if hidden:
        # The library reads whatever nothing points to, and no assembly. A visible surface keeps its blanked parts.
        listed = _wrapped([*map(str, (_ASSEMBLY, len(hidden), *hidden)), *"0" * len(hidden)], comma, end, 64)
        entry = f"{_ASSEMBLY:8}{'00000000':>64}", f"{_ASSEMBLY:8}{0:32}"
        entities.append(_Entity(2 * len(entities) + 1, _ASSEMBLY, 0, entry, 0, listed))
    directory: list[str] = []
    parameters: list[str] = []
    for entity in entities:
        first, second = entity.entry
        directory += [
            f"{first[:8]}{len(parameters) + 1:8}{first[16:]}",
            f"{second[:24]}{len(entity.parameters):8}{second[32:]}",
        ]
        parameters += [f"{line:64}{entity.number:8}" for line in entity.parameters]
    heading = _wrapped([f"1H{comma}", f"1H{end}", *facts], comma, end, 72)
    count = sum(entity.status[2:4] in ("00", "02") for entity in hidden.values())
    return Iges(assembled(heading, directory, parameters), unit, _UNITS[int(facts[11])][1], count)


def _sections(content: bytes, name: str) -> dict[str, list[str]]:
    """Column 73 names a line's section, and the last line counts them."""
    written = content.removeprefix(b"\xef\xbb\xbf").splitlines()
    lines = [_in_ascii(line) for line in written if line.strip(b" \x1a\0")]
    if len(lines) == 1:  # records of fixed length, with no line ends
        lines = [lines[0][at : at + 80] for at in range(0, len(lines[0]), 80)]
    found = {letter: [line[:72] for line in lines if line[72:73] == letter] for letter in "GDP"}
    counts = _COUNTS.match(lines[-1]) if lines and lines[-1][72:73] == "T" else None
    if not counts or not found["G"] or len(found["D"]) < int(counts[1]) or len(found["P"]) < int(counts[2]):
        raise InputError(f"{name} is truncated, or is not an IGES file. Copy or export it again.")
    for number, line in enumerate(lines, 1):
        # The title may be of any width, since it is not read.
        if not re.fullmatch(r".{72}[GDPT].*|.*S *\d+ *", line):
            raise InputError(
                f"{name} is damaged: line {number} is not 80 columns wide. Copy or export it again."
            )
    return found


def assembled(heading: list[str], directory: list[str], parameters: list[str]) -> bytes:
    """A file from the lines of its sections."""
    sections = {"S": [""], "G": heading, "D": directory, "P": parameters}
    sections["T"] = ["".join(f"{letter}{len(own):7}" for letter, own in sections.items())]
    lines = (
        f"{line:72}{key}{number:7}\n" for key, own in sections.items() for number, line in enumerate(own, 1)
    )
    return "".join(lines).encode()


def _in_ascii(line: bytes) -> str:
    """Writers count the columns of UTF-8 in bytes or in letters. Either way, each becomes one question mark."""
    text = line.decode("latin-1")
    if not line.isascii() and not re.fullmatch(r"(.{72}[SGDPT][ \d]{7})+", text.rstrip(), re.DOTALL):
        text = line.decode("utf-8", "replace")
    return text.encode("ascii", "replace").decode()


def _fields(text: str, comma: str, end: str) -> list[str]:
    """The parameters up to the mark that ends them, without which the last is marked as damaged."""
    if "H" not in text:
        own, found, _ = text.partition(end)
        return (own if found else f"{own.rstrip()}…").split(comma)
    marks = re.escape(comma + end)
    string, delimiter = re.compile(r" *(\d+)H"), re.compile(rf" *([{marks}]|$)")
    fields, at = [], 0
    while True:
        counted = string.match(text, at)
        # A count is wrong where a name's letters were counted as bytes, or a line has lost its last blanks.
        after = counted.end() + int(counted[1]) if counted else len(text)
        stop = (after < len(text) and delimiter.match(text, after)) or delimiter.search(text, at)
        assert stop
        fields.append(text[at : stop.start()].lstrip())
        if stop[1] != comma:
            return fields
        at = stop.end()


def _global_section(text: str) -> tuple[str, str, list[str]]:
    """The two delimiters, and the parameters from the third on. Names, which may be in any script, are dropped."""
    marks = re.match(r" *(?:1H(.))? *(?(1)\1|,) *(?:1H(.))? *.", text)
    comma, end = (marks and marks[1]) or ",", (marks and marks[2]) or ";"
    facts = [field.strip() for field in _fields(text[marks.end() if marks else 0 :], comma, end)]
    facts += [""] * (13 - len(facts))
    return comma, end, [fact if n == 12 or _NUMBER.fullmatch(fact) else "" for n, fact in enumerate(facts)]


def _settle_unit(facts: list[str], name: str) -> float:
    """The unit in metres, by its flag as the standard says. Flag and name are made to agree."""
    scale, flag, word = facts[10], facts[11], facts[12].partition("H")[2].strip().upper()
    from_name = conversion(word, "m") or next((size for own, size in _UNITS.values() if own == word), None)
    named = next((key for key, (_, size) in _UNITS.items() if size == from_name), None)
    chosen = int(flag) if flag.isdecimal() and int(flag) in _UNITS else named or (None if flag or word else 1)
    if chosen is None and from_name:  # a unit that has no flag, such as the yard
        facts[11:13] = "6", "1HM"
        return from_name
    if chosen is None:
        raise InputError(f'{name} has an unknown unit, "{word or flag}". Export it in metres or millimetres.')
    if from_name and named != chosen:
        warn(
            f'{name} names its unit "{word}", but its flag says {_UNITS[chosen][0]}, which is used. Check its size.'
        )
    if scale and float(scale.upper().replace("D", "E")) not in (0, 1):
        warn(
            f"{name} states a model scale of {scale}, which is not applied. Check its size, and set hull.scale."
        )
    facts[10:13] = "1.", str(chosen), f"{len(_UNITS[chosen][0])}H{_UNITS[chosen][0]}"
    return _UNITS[chosen][1]


def _entities(directory: list[str], parameters: list[str], name: str) -> Iterator[_Entity]:
    """An entity's parameters run up to the next one's, since some writers count their lines wrongly."""
    entries = []
    for at in range(0, len(directory) - 1, 2):
        first, second = directory[at : at + 2]
        try:
            kind, start, *_ = (int(first[n : n + 8].strip() or 0) for n in range(0, 64, 8))
            again, form = (int(second[n : n + 8].strip() or 0) for n in (0, 32))
        except ValueError:
            kind, again, start, form = 1, 0, 0, 0
        if kind and (kind != again or not 0 < start <= len(parameters)):
            raise InputError(f"{name} is damaged at line {at + 1} of its section D. Copy or export it again.")
        entries.append((at + 1, kind, form, (first, second), start))
    ends = dict(pairwise(sorted({entry[-1] for entry in entries} | {len(parameters) + 1})))
    for entry in entries:
        start = entry[-1]
        yield _Entity(*entry, [line[:64] for line in parameters[start - 1 : ends.get(start, start) - 1]])


def _without_members(entity: _Entity, values: list[str], hidden: set[int], name: str) -> list[str]:
    """The parameters of a group or a block, less its hidden members and a block's name."""
    start, listed = ([*values[:2], ""], values[3:]) if entity.kind == _BLOCK else (values[:1], values[1:])
    _check_numbers(entity, listed, name)
    count, *members = [int(float(cell.strip() or 0)) for cell in listed] or [0]
    kept = [str(member) for member in members[:count] if member not in hidden]
    return [*start, str(len(kept)), *kept]


def _check_numbers(entity: _Entity, values: list[str], name: str) -> None:
    fault = next(
        (f'"{cell.strip()[:30]}" is not a number' for cell in values if not _NUMBER.fullmatch(cell)), None
    )
    if not fault and entity.kind in (126, 128):
        fault = _spline_fault([float(cell.upper().replace("D", "E").strip() or 0) for cell in values])
    if fault:
        raise InputError(
            f"{name} is damaged in the entity at line {entity.start} of its section P: {fault}. "
            "Copy or export it again."
        )


def _spline_fault(values: list[float]) -> str | None:
    """A lost or added delimiter leaves every number readable, but moves the rest out of their places."""
    ways = 2 if values[0] == 128 else 1
    at, points = 4 + 3 * ways, 1
    if len(values) < at or not all(0 <= value < len(values) for value in values[1 : 1 + 2 * ways]):
        return "a spline has too few numbers"
    for last, degree in zip(values[1 : 1 + ways], values[1 + ways : 1 + 2 * ways], strict=True):
        knots = values[at : (at := at + int(last + degree) + 2)]
        points *= int(last) + 1
        if any(b < a - 1e-9 * max(abs(a), 1) for a, b in pairwise(knots)):
            return "a spline's knots do not rise"
    # After its range, a curve may have a normal. Pointers to properties may follow, which are whole numbers.
    rest = values[at + 4 * points + 2 * ways :]
    if len(values) < at + 4 * points + 2 * ways and len(values) != at + 4 * points:
        return "a spline has too few numbers"
    if ways == 2 and rest and not (all(value.is_integer() for value in rest) and 0 <= rest[0] < len(rest)):
        return "a spline has too many numbers"
    return "a spline has a weight of zero or less" if min(values[at : at + points]) <= 0 else None


def _wrapped(fields: list[str], comma: str, end: str, width: int) -> list[str]:
    lines = [""]
    for n, field in enumerate(fields, 1):
        field = field.strip() + (end if n == len(fields) else comma)
        if len(lines[-1]) + len(field) > width:
            lines.append("")
        lines[-1] += field
    return lines
