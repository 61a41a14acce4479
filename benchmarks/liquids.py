"""What rooms, openings, a tank and cargo add to a step."""

from yardstick import hw, report, standard_case, step_costs


def flooding(case, inset):
    """Ten rooms in a row, half full, each open to the sea and to the next. With no `inset`, the hull cuts them."""
    ship = hw.ship_of(case)
    length, side, keel = ship.lpp / 25, ship.beam / 2 * (0.6 if inset else 1), ship.draught * 0.2 * inset
    tables = {}
    for number in range(10):
        aft = (number - 5) * length
        space = {
            "x": [aft, aft + length],
            "y": [-side, side] if inset else None,
            "z": [keel or -1, 1.5 * ship.draught],
        }
        tables[f"forces.room{number}"] = {"model": "compartment", **space, "fill": 0.5, "permeability": 0.2}
        breach = {"between": ["sea", f"room{number}"], "at": [aft + length / 2, -side, 0.7 * ship.draught]}
        door = {
            "between": [f"room{number}", f"room{number + 1}"],
            "at": [aft + length, 0, 0.5 * ship.draught],
        }
        for name, keys in ("breach", breach), ("door", door if number < 9 else breach):
            tables[f"forces.{name}{number}"] = {"model": "opening", "area": 0.5, **keys}
    return case.updated(tables)


def main():
    plain = standard_case()
    ship = hw.ship_of(plain)
    tank = {
        "model": "free_surface_tank",
        "at": [0, 0, ship.kg],
        "length": 5,
        "breadth": 0.95 * ship.beam,
        "depth": 0.8,
    }
    cargo = {"model": "sliding_cargo", "mass": 2000, "at": [0, 0, ship.depth], "friction": 0.05, "travel": 4}
    step = step_costs(
        {
            "plain": plain,
            "boxes": flooding(plain, True),
            "shaped": flooding(plain, False),
            "tank": plain.updated({"forces.flume": tank}),
            "cargo": plain.updated({"forces.cargo": cargo}),
        }
    )
    report("Ten boxes and twenty openings, over a plain step", step["boxes"] / step["plain"], at_most=3)
    report("The same, with rooms that have the hull's shape", step["shaped"] / step["plain"], at_most=3)
    report("A free-surface tank", step["tank"] / step["plain"], at_most=2)
    report("Sliding cargo", step["cargo"] / step["plain"])


if __name__ == "__main__":
    main()
