"""Study files for the benchmarks of systems."""

import random

INTERVALS = [2190, 4380, 8760, 17520]


def trip(is_plain: bool) -> str:
    """Three groups. The plain one has the hidden failures alone."""
    groups = [("sensor", 3, 2, 1.5e-6, 0.6, 8760), ("logic", 1, 1, 5e-6, 0.99, 26280), ("valve", 2, 1, 3e-6, 0.0, 4380)]
    lines = ['kind = "system"\nmission_time = 87600\nblock.trip.series = ["sensor", "logic", "valve"]']
    for name, units, required, rate, seen, interval in groups:
        lines.append(f"[component.{name}]\nunits = {units}\nrequired = {required}\nrepair_time = 8\ntest.interval = {interval}")
        lines.append(f"life.rate = {rate * (1 - seen)}" if is_plain else f"life.rate = {rate}\ndiagnostics = {seen}\ncommon_cause = 0.1")
    return "\n".join(lines)


def design(seed: int, shape: str) -> str:
    """Ten groups with twelve choices each: in series, all alike in series, or as two trains behind a common part."""
    rng, names = random.Random(seed), [f"g{place}" for place in range(10)]
    blocks = f"block.top.series = {names}"
    if shape == "trains":
        blocks = f"block.top.series = {names[:2] + ['both']}\nblock.both.parallel = ['a', 'b']\nblock.a.series = {names[2:6]}\nblock.b.series = {names[6:]}"
    lines = [f'kind = "system"\nmission_time = 87600\ntarget.mean_unavailability = {4e-4 if shape == "trains" else 3e-3}\n{blocks}']
    for name in names:
        if shape == "alike":
            rng.seed(seed)
        lines.append(f"[component.{name}]\nlife.rate = {rng.uniform(0.5e-6, 4e-6):.3g}\ndiagnostics = {rng.choice([0, 0.6, 0.9])}\ncommon_cause = 0.05\nrepair_time = 8")
        lines.append(f"cost = {{ unit = {rng.randrange(1000, 9000)}, test = {rng.randrange(100, 900)} }}\nchoose = {{ units = [1, 2, 3], interval = {INTERVALS} }}")
    return "\n".join(lines)


def grid(side: int, seed: int) -> str:
    """From corner to corner, with the links in a random order."""
    ends = {(0, 0): "in", (side - 1, side - 1): "out"}
    pairs = [((x, y), far) for x in range(side) for y in range(side) for far in ((x + 1, y), (x, y + 1)) if max(far) < side]
    random.Random(seed).shuffle(pairs)
    links = [[*(ends.get(node, f"n{node[0]}-{node[1]}") for node in pair), f"link{place}"] for place, pair in enumerate(pairs)]
    return f'kind = "system"\nblock.grid.network = {links}\n' + "".join(f"component.{link[2]}.unreliability = 0.1\n" for link in links)
