"""Times Sparewise beside its peers in one run, and checks that they agree. See `benches/run`."""

import json
import math
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import problems
import systems

ARALIA = Path(os.environ["ARALIA"]).resolve() if "ARALIA" in os.environ else None
PWR = Path(os.environ["PWR"]).resolve() if "PWR" in os.environ else None
RELEASED = str(Path(os.environ["RELEASED"]).resolve()) if "RELEASED" in os.environ else None
BINARY = str(Path(sys.argv[1]).resolve())
HERE = Path(__file__).resolve().parent
RATE, INTERVAL = 0.02, 20.0


@dataclass(frozen=True)
class Run:
    """One whole process. Its memory includes this script's own, about 14 MB."""

    seconds: float
    megabytes: float
    result: dict[str, Any]

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.megabytes:.0f} MB"


def measure(command: list[str], repeats: int) -> Run:
    """The run of median time."""
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryFile() as output:
            start = time.perf_counter()
            streams = [(os.POSIX_SPAWN_DUP2, output.fileno(), 1), (os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]
            _, status, usage = os.wait4(os.posix_spawn(command[0], command, os.environ, file_actions=streams), 0)
            seconds = time.perf_counter() - start
            if status != 0:
                sys.exit(f"failed: {command}")
            output.seek(0)
            # HiGHS may print notes of its own first.
            text = output.read().decode()
            runs.append(Run(seconds, usage.ru_maxrss / 1024, json.loads(text[text.index("{") :])))
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def ours(study: str, *settings: str, repeats: int = 5) -> Run:
    return measure([BINARY, "run", study, "--json", *(f"--set={setting}" for setting in settings)], repeats)


def square(size: str, *settings: str, repeats: int = 5) -> Run:
    return ours("lattice-paper", f"size={size}", "search.method=direct", f"at.interval={INTERVAL}", *settings, repeats=repeats)


def peer(*arguments: object, repeats: int = 3) -> Run:
    return measure([sys.executable, str(HERE / "peers.py"), *map(str, arguments)], repeats)


def agree(a: float, b: float, tolerance: float) -> None:
    if not math.isclose(a, b, rel_tol=tolerance):
        sys.exit(f"the answers differ: {a} and {b}")


def lattice() -> None:
    base = peer("relibmss", 15, -math.expm1(-RATE * INTERVAL))
    print(f"B: relibmss, one value at 15x15: {base}")
    for size, evaluator, repeats in [("15x15", "exact", 5), ("18x18", "exact", 3), ("1000x1000", "auto", 5)]:
        run = square(size, f"evaluator={evaluator}", repeats=repeats)
        print(f"{size}, {evaluator}, full optimisation: {run}, B/{base.seconds / run.seconds:.3g}, error {run.result['error']:.0e}")
        if size == "15x15":
            agree(run.result["at"]["unreliability"], base.result["value"], 1e-9)


def huge() -> None:
    print(f"20x20, exact, full optimisation: {square('20x20', 'evaluator=exact', repeats=1)}")


def simulation() -> None:
    def simulate(lives: int, repeats: int) -> Run:
        return square("100x100", "evaluator=simulation", "search.method=none", f"search.samples={lives}", repeats=repeats)

    lives, run = 400_000, simulate(400_000, 3)
    print(f"100x100, {lives:,} lives: {run}, {lives / run.seconds:,.0f} a second; ten times as many: {simulate(10 * lives, 1)}")
    for name, count in [("scipy", 4_000), ("numpy", 40_000)]:
        other = peer(name, 100, count, RATE).result
        agree(run.result["mttf"], other["value"], 0.02)
        rate = count / other["seconds"]
        print(f"{name}, the loop alone: {rate:,.0f} a second; ours is {lives / run.seconds / rate:.3g} times that")


def growth() -> None:
    for evaluator, width, length in [("exact", 12, 100), ("auto", 1000, 1000)]:
        short, long = (square(f"{width}x{times * length}", f"evaluator={evaluator}") for times in (1, 10))
        print(f"{width}x{length}, {evaluator}: {short}; ten times longer: {long}, {long.seconds / short.seconds:.2g} times the time")


def random_standby(subsystems: int, seed: int) -> str:
    """Three fractional resources, with limits of about three units for each subsystem."""
    rng = random.Random(seed)
    lines = [f'kind = "standby"\nlimits = {{ cost = {17 * subsystems}, weight = {15 * subsystems}, volume = {15 * subsystems} }}']
    for _ in range(subsystems):
        uses = ", ".join(f"{name} = {rng.uniform(1, 10):.2f}" for name in ("cost", "weight", "volume"))
        lines.append(f"[[subsystem]]\nparts = [{{ reliability = {rng.uniform(0.65, 0.95):.3f}, uses = {{ {uses} }} }}]")
        lines.append(f"relay = {{ reliability = {rng.uniform(0.7, 0.9):.2f}, uses = {{ cost = {rng.uniform(0.1, 1):.2f} }} }}")
    return "\n".join(lines)


def standby() -> None:
    run, other = ours("fyffe"), peer("repyability", HERE.parent / "examples/fyffe.toml").result
    agree(run.result["optimum"]["reliability"], other["value"], 1e-9)
    print(f"Fyffe: {run}; RePyability's call: {other['seconds']:.3g} s, {other['seconds'] / run.seconds:.3g} times as long")
    for subsystems, seed in [(50, seed) for seed in range(1, 13)] + [(500, seed) for seed in range(1, 4)]:
        Path("standby.toml").write_text(random_standby(subsystems, seed))
        repeats = 3 if subsystems == 50 else 1
        run, other = ours("standby.toml", repeats=repeats), peer("highs", "standby.toml", repeats=repeats).result
        agree(run.result["optimum"]["reliability"], other["value"], 1e-5)
        proof = "proven" if run.result["optimal"] else f"gap {run.result['gap']:.1e}"
        print(f"{subsystems} subsystems, seed {seed}: {run}, {proof}; HiGHS's call: {other['seconds']:.3g} s, {other['seconds'] / run.seconds:.3g} times as long")


def random_relays(subsystems: int, seed: int) -> str:
    """Two part types and a relay in each subsystem, and three tight budgets."""
    rng, names = random.Random(seed), ("cost", "weight", "volume")

    def part(reliability: float, use: Callable[[], float]) -> str:
        return f"{{ reliability = {reliability:.3f}, uses = {{ {', '.join(f'{name} = {use():.2f}' for name in names)} }} }}"

    lines = ['kind = "standby"', "[limits]", *(f"{name} = {18 * subsystems}" for name in names)]
    for _ in range(subsystems):
        parts = ", ".join(part(rng.uniform(0.7, 0.98), lambda: rng.randint(1, 9)) for _ in range(2))
        lines.append(f"[[subsystem]]\nparts = [{parts}]\nrelay = {part(rng.uniform(0.7, 0.95), lambda: rng.uniform(0.1, 0.6))}")
    return "\n".join(lines)


def annealing() -> None:
    def judge(study: str, least: float, within: float) -> str:
        runs = [ours(study, "search.method=annealing", f"search.seed={seed}", repeats=1) for seed in range(1, 21)]
        excess = [run.result["optimum"]["unreliability"] / least - 1 for run in runs]
        near = sum(share <= within for share in excess)
        return f"{near} of 20 within {within:g}, the worst {max(0, *excess):.2%} above, at most {max(run.seconds for run in runs):.2g} s"

    print(f"Fyffe: {judge('fyffe', ours('fyffe').result['optimum']['unreliability'], 1e-9)}")
    for seed in range(1, 13):
        Path("standby.toml").write_text(random_relays(30, seed))
        least = 1 - peer("highs", "standby.toml", 1e4, repeats=1).result["value"]
        print(f"30 subsystems with relays, case {seed}: {judge('standby.toml', least, 0.005)}")


def interactive() -> None:
    for study in ["load-sharing-paper", "stored-beacons", "standby-paper", "failure-rates-paper"]:
        run = ours(study, repeats=9)
        print(f"{study}: {run}, {60 * run.seconds:.2g} frames at 60 Hz")
    for study in ["stored-beacons", "one-shot-paper"]:
        for cycling in ["", "cycling_failure=0"]:
            run = ours(study, "cost.inspection=0", "search.max_inspections=10000", *cycling.split(), repeats=1)
            print(f"{study}, up to 10,000 free inspections {cycling}: {run}")


def distinct() -> None:
    """Set BASELINE to the binary of another release, to time it in the same run."""
    units = "".join(f"[[unit]]\nlaw = {{ p0 = {0.001 * (1 + unit / 8)}, p1 = 1.5 }}\n" for unit in range(16))
    Path("distinct.toml").write_text(f'kind = "load-sharing"\nload = 16\ncost = {{ unit = 10, failure = 1000, inspection = 5 }}\n{units}')
    run = ours("distinct.toml")
    print(f"load sharing, 16 distinct units: {run}")
    if "BASELINE" in os.environ:
        other = measure([os.environ["BASELINE"], "run", "distinct.toml", "--json"], 5)
        agree(run.result["optimum"]["cost_rate"], other.result["optimum"]["cost_rate"], 1e-6)
        print(f"the baseline: {other}, {other.seconds / run.seconds:.3g} times as long")


def dashboard() -> None:
    from terminal import Dashboard

    Path("standby.toml").write_text(random_standby(500, 2))
    distinct = "".join(f"[[unit]]\nlaw = {{ p0 = {0.1 + unit / 100}, p1 = 0.5 }}\n" for unit in range(16))
    Path("distinct.toml").write_text(f'kind = "load-sharing"\nload = 1\ncost = {{ unit = 1, failure = 50, inspection = 0.5 }}\n{distinct}')
    for work in [
        "lattice-paper --set=size=20x20 --set=evaluator=exact",
        "lattice-paper --set=size=3000x3000 --set=evaluator=simulation",
        "lattice-paper --set=size=50x50 --set=search.preset=published",
        "camera-wall --set=size=150x150 --set=replace=failed",
        "load-sharing-paper --set=search.max_units=5000",
        "distinct.toml",
        "standby.toml",
    ]:
        shown, keys, stops = Dashboard(BINARY, ["open", *work.split()]), [], []
        for wait in (0.3, 0.7, 1.5, 3.0):
            for _ in range(5):
                shown.watch(wait / 5)
                keys += [shown.until(lambda text: "Keys" in text, "?"), shown.until(lambda text: "Keys" not in text, "?")]
            stops.append(shown.until(lambda text: not ("Working" in text or "Searching" in text), "\x1b"))
            os.write(shown.link, b"r")
        shown.watch(0.5)
        print(f"{work}: slowest key {1e3 * max(keys):.0f} ms, slowest stop {1e3 * max(stops):.0f} ms, hang-up {1e3 * shown.hang_up():.0f} ms")
    Path("large.toml").write_text(random_relays(5000, 1))
    shown, echoes = Dashboard(BINARY, ["open", "large.toml"]), []
    for limit in range(90_001, 90_011):
        shown.until(lambda text: f"={limit}" in text, f":limits.cost={limit}")
        echoes.append(shown.until(lambda text: "Set a key" not in text and str(limit) in text, "\r"))
        shown.watch(0.3)
    shown.hang_up()
    print(f"5,000 subsystems: slowest edit {1e3 * max(echoes):.0f} ms")
    Path("relays.toml").write_text(random_relays(30, 1))
    for size in [(24, 80), (50, 200)]:
        for work in ["lattice-paper", "lattice-paper --set=size=1000x1000", "relays.toml --set=search.method=annealing"]:
            shown = Dashboard(BINARY, ["open", *work.split(), "--theme=dark"], size)
            shown.until(lambda text: "Searching" in text)
            print(f"{work} in true colour at {size[1]}x{size[0]}: at most {max(shown.watch(1) for _ in range(4)):,} bytes in a second")
            shown.hang_up()
    shown = Dashboard(BINARY, ["--theme=dark"])
    shown.watch(5)
    shown.watch(7)
    print(f"at rest: {shown.watch(2)} bytes, hang-up {1e3 * shown.hang_up():.0f} ms")


def fit() -> None:
    rng, runs = random.Random(1), []
    for rows in (100_000, 1_000_000):
        with open("records.csv", "w") as records:
            records.write("time,status\n")
            for _ in range(rows):
                life, end = rng.weibullvariate(1000, 2), rng.uniform(100, 2000)
                records.write(f"{min(life, end):.6f},{'F' if life < end else 'S'}\n")
        runs.append(measure([BINARY, "fit", "records.csv", "--json"], 3))
        agree(runs[-1].result["weibull"]["shape"], 2, 0.02)
    print(f"fit, 100,000 rows: {runs[0]}; a million: {runs[1]}, {runs[1].seconds / runs[0].seconds:.2g} times the time")


def censored() -> None:
    rng = random.Random(1)
    with open("records.csv", "w") as records:
        records.write("entry,last_good,found_failed\n")
        for _ in range(1_000_000):
            entry, step = rng.choice([0, rng.uniform(0, 800)]), rng.uniform(50, 300)
            life = 1000 * math.sqrt((entry / 1000) ** 2 + rng.expovariate(1))
            looks = min(math.floor((life - entry) / step), 6)
            found = f"{entry + (looks + 1) * step:.3f}" if looks < 6 else ""
            records.write(f"{entry:.3f},{entry + looks * step:.3f},{found}\n")
    run = measure([BINARY, "fit", "records.csv", "--json"], 3)
    print(f"a million rows with intervals and late entry, three lives with their limits: {run}")
    for name in ("lifelines", "surpyval"):
        other = peer(name, "records.csv", repeats=1).result
        agree(run.result["weibull"]["shape"], other["value"], 1e-3)
        print(f"{name}, its call for one Weibull fit: {other['seconds']:.3g} s, {other['seconds'] / run.seconds:.3g} times as long")


def uncertainty() -> None:
    direct, drawn = square("5x5", repeats=15), square("5x5", "uncertain.life.rate=0.01, 0.04")
    print(f"5x5: {direct}; with 1,000 draws: {drawn}, {drawn.seconds / direct.seconds:.3g} times as long")


def relays() -> None:
    from terminal import Dashboard

    for subsystems in (30, 50, 100):
        pairs = []
        for seed in range(1, 13):
            Path("standby.toml").write_text(random_relays(subsystems, seed))
            run, other = ours("standby.toml", repeats=1), peer("highs", "standby.toml", 1e4, repeats=1).result
            agree(run.result["optimum"]["unreliability"] * run.result["optimal"], 1 - other["value"], 1e-6)
            pairs.append((run.seconds, other["seconds"], other["seconds"] / run.seconds))
        spans = [f"{min(column):.2g} to {max(column):.3g}" for column in zip(*pairs)]
        print(f"{subsystems} subsystems with relays, 12 cases, all proven: {spans[0]} s; HiGHS's call: {spans[1]} s, {spans[2]} times as long")
    def is_close(screen: str) -> bool:
        gap = re.search(r"within\W+([\d.e-]+)%", screen)
        return "proved that" in screen or "proven optimal" in screen or bool(gap and float(gap[1]) < 0.1)

    for subsystems, seed in [(subsystems, seed) for subsystems in (500, 5000) for seed in (1, 2, 3)]:
        Path("standby.toml").write_text(random_relays(subsystems, seed))
        start, shown = time.perf_counter(), Dashboard(BINARY, ["open", "standby.toml"], (36, 120))
        shown.until(is_close)
        seconds = time.perf_counter() - start
        shown.hang_up()
        run = ours("standby.toml", repeats=1)
        print(f"{subsystems} subsystems: a proven 0.1% on the screen after {seconds:.2g} s; all {run}, gap {run.result['gap']:.1e}")


def system() -> None:
    Path("plain.toml").write_text(systems.trip(True))
    Path("trip.toml").write_text(systems.trip(False))
    run, other = ours("plain.toml", repeats=15), peer("repyability_trip").result
    agree(run.result["at"]["mean_unavailability"], other["value"], 1e-3)
    whole = ours("trip.toml", repeats=15)
    print(f"trip function: {whole}; plain {run}; RePyability's call: {other['seconds']:.3g} s, {other['seconds'] / run.seconds:.3g} times as long")
    for shape, seed in [("series", 1), ("series", 2), ("series", 3), ("alike", 1), ("trains", 1), ("trains", 2)]:
        Path("design.toml").write_text(systems.design(seed, shape))
        one, run = ours("design.toml", "search.method=none"), ours("design.toml", repeats=1)
        annealed = [ours("design.toml", "search.method=annealing", f"search.seed={own}", repeats=1) for own in range(1, 21)]
        hits = sum(math.isclose(own.result["optimum"]["total_cost"], run.result["optimum"]["total_cost"]) for own in annealed)
        print(f"10 groups, {shape} {seed}: {run}, {run.seconds / one.seconds:.3g} evaluations; annealing: {hits} of 20, at most {max(own.seconds for own in annealed):.2g} s")


def network() -> None:
    for seed in (1, 2):
        Path("grid.toml").write_text(systems.grid(10, seed))
        run, other = ours("grid.toml", "cut_sets.limit=0", repeats=1), peer("repyability_network", "grid.toml", repeats=1).result
        agree(run.result["at"]["unavailability"], other["value"], 1e-9)
        print(f"10x10 grid, order {seed}: {run}; RePyability's call: {other['seconds']:.3g} s, {other['seconds'] / run.seconds:.3g} times as long")


def trees() -> None:
    """Needs SCRAM, and the folder of the Aralia trees in ARALIA."""
    if not (shutil.which("scram") and ARALIA):
        return print("trees: skipped; install scram, and set ARALIA")
    own, theirs, with_sets = 0.0, 0.0, []
    for path in sorted(path for path in ARALIA.glob("*.xml") if path.stem not in ("das9701", "nus9601")):
        run, start = ours(str(path), "cut_sets.limit=0", repeats=1), time.perf_counter()
        report = subprocess.run(["scram", "--bdd", "--probability", "true", "-l", "1", path], capture_output=True, text=True, check=True).stdout
        own, theirs = own + run.seconds, theirs + time.perf_counter() - start
        agree(run.result["at"]["unavailability"], float(report.split(' probability="')[1].split('"')[0]), 1e-5)
        with_sets.append(ours(str(path), repeats=1))
    print(f"{len(with_sets)} trees: {own:.3g} s; SCRAM {theirs:.3g} s, {theirs / own:.3g} times as long")
    print(f"with cut sets, the slowest: {max(with_sets, key=lambda run: run.seconds)}; counted for {sum('cut_sets' in run.result for run in with_sets)}")
    for name in ("das9701", "nus9601"):
        run = ours(str(ARALIA / f"{name}.xml"), "cut_sets.limit=0", repeats=1)
        print(f"{name}: {run}, {run.seconds / theirs:.2g} of SCRAM's total; {run.result['headline']}")


def schedule() -> None:
    for tasks in (60, 300, 2000):
        Path("register.toml").write_text(problems.register(tasks, 1))
        runs = [ours("register.toml", f"search.seed={seed}", repeats=1) for seed in (1, 2, 3)]
        costs = [run.result["optimum"]["cost_rate"] for run in runs]
        other = peer("highs_schedule", "register.toml", repeats=1).result
        print(f"{tasks} tasks, 3 seeds: at most {max(runs, key=lambda run: run.seconds)}; gap {max(run.result['gap'] for run in runs):.2%}; seeds differ by {max(costs) / min(costs) - 1:.2%}")
        print(f"  HiGHS after {other['seconds']:.0f} s is {other['value'] / max(costs) - 1:+.2%} above the worst seed")


def stock() -> None:
    Path("stock.toml").write_text(problems.storeroom(1000))
    other = peer("highs_stock", "stock.toml", repeats=1).result
    agree(ours("stock.toml").result["optimum"]["backorders"], other["value"], 1e-6)
    print(f"HiGHS, 1,000 parts: {other['seconds']:.3g} s")
    for parts, sites in ((1000, 0), (10_000, 0), (1000, 20)):
        Path("stock.toml").write_text(problems.storeroom(parts, sites))
        run = ours("stock.toml", repeats=3)
        print(f"{parts} parts at {sites} sites: {run}, 1/{other['seconds'] / run.seconds:.0f} of that; proven: {run.result['optimal']}, gap {run.result['gap']:.1e}")


def plant() -> None:
    Path("plant.toml").write_text(problems.vote(5, 7))
    run = ours("plant.toml")
    other = peer("repyability_vote", 5, 7).result
    agree(run.result["at"]["unavailability"], other["value"], 1e-6)
    print(f"5 of 7: {run}; RePyability's call: {other['seconds']:.3g} s, {other['seconds'] / run.seconds:.3g} times as long")
    Path("plant.toml").write_text(problems.vote(6, 8))
    run = ours("plant.toml", repeats=1)
    print(f"6 of 8: {run}, {run.result['evaluator']}")
    Path("plant.toml").write_text(problems.stages())
    run = ours("plant.toml", repeats=3)
    other = peer("repyability_stages", repeats=1).result
    agree(run.result["at"]["mean_unavailability"], other["value"], 0.02)
    print(f"25 stages: {run}; RePyability's call: {other['seconds']:.3g} s, {other['seconds'] / run.seconds:.3g} times as long")


def scram_seconds(*arguments: object) -> float:
    start = time.perf_counter()
    subprocess.run(["scram", "--bdd", "--probability", "true", *map(str, arguments)], capture_output=True, check=True)
    return time.perf_counter() - start


def risk() -> None:
    """Needs SCRAM. The event trees are those of the folder in PWR."""
    if not shutil.which("scram"):
        return print("risk: skipped; install scram")
    Path("deviates.xml").write_text(problems.deviates(2000))
    run = ours("deviates.xml")
    theirs = sorted(scram_seconds("--uncertainty", "true", "--num-trials", 1000, "deviates.xml") for _ in range(3))[1]
    print(f"1,000 draws of 2,000 deviates: {run}; SCRAM {theirs:.3g} s, {theirs / run.seconds:.3g} times as long")
    for path in sorted(PWR.glob("*.xml")) if PWR else ():
        run = ours(str(path))
        theirs = sorted(scram_seconds("-l", 1, path) for _ in range(3))[1]
        print(f"{path.stem}: {run}; SCRAM {theirs:.3g} s, {theirs / run.seconds:.3g} times as long")


def orders() -> None:
    problems.write_orders("orders.csv", 1_000_000, 20_000)
    run = measure([BINARY, "fit", "orders.csv", "--failed=PM01", "--renewed=PM02", "--json"], 3)
    print(f"a million orders on 20,000 assets: {run}")
    for is_dated in (True, False):
        problems.write_lives("lives.csv", 1_000_000, is_dated)
        lives = measure([BINARY, "fit", "lives.csv", "--json"], 3)
        print(f"  {run.seconds / lives.seconds:.2g} times a million {'dated' if is_dated else 'plain'} lives: {lives}")


def tight() -> None:
    """Against the time of paper-mill."""
    mill = measure([RELEASED or BINARY, "run", "paper-mill", "--json"], 1)
    print(f"paper-mill: {mill}")
    for tasks in (200, 2000):
        Path("tight.toml").write_text(problems.tight_register(tasks, 1))
        run = ours("tight.toml", repeats=1)
        print(f"{tasks} tasks with tight crews: {run}, {run.seconds / mill.seconds:.3g} times as long; gap {run.result['gap']:.2%}")


def moves() -> None:
    """Whole runs, so the work before and after the search counts too."""
    Path("store.toml").write_text(problems.storeroom(300))
    for study in ("lattice-paper", "fyffe", "trip-function", "gas-plant", "paper-mill", "store.toml"):
        slow = [] if study == "paper-mill" else ["--set=search.cooling=0.995"]
        programs = [BINARY] + ([RELEASED] if RELEASED else [])
        runs = [measure([program, "run", study, "--json", "--set=search.method=annealing", *slow], 3) for program in programs]
        rates = [run.result["search"]["evaluations"] / run.seconds for run in runs]
        print(f"{study}: {rates[0]:,.0f} moves a second, {rates[0] / rates[-1]:.2f} times the last release's")


def watching() -> None:
    from terminal import Dashboard

    alone = ours("paper-mill", repeats=3).seconds
    shown = Dashboard(BINARY, ["open", "paper-mill", "--theme=dark"])
    shown.until(lambda text: "Searching" in text, "F")
    shown.until(lambda text: "of 49 tasks" in text)
    watched = []
    for _ in range(3):
        watched.append(shown.until(lambda text: "Searching" in text, "r") + shown.until(lambda text: "of 49 tasks" in text))
    print(f"paper-mill at full pace takes {sorted(watched)[1] / alone:.2f} times as long as unwatched")
    shown.until(lambda text: "Race these" in text, "TT")
    shown.until(lambda text: "Racing: " in text, "search.cooling=0.8,0.9,0.95,0.98\r")
    most = max(shown.watch(1) for _ in range(10))
    keys = []
    for _ in range(20):
        shown.watch(0.1)
        keys += [shown.until(lambda text: "Keys" in text, "?"), shown.until(lambda text: "Keys" not in text, "?")]
    print(f"a race of 4 settings and 8 seeds: at most {most:,} bytes in a second, slowest key {1e3 * max(keys):.0f} ms")
    shown.hang_up()


if __name__ == "__main__":
    groups: dict[str, Callable[[], None]] = {group.__name__: group for group in (lattice, huge, simulation, growth, standby, relays, annealing, system, network, trees, interactive, distinct, fit, censored, uncertainty, dashboard, orders, schedule, stock, plant, risk, tight, moves, watching)}
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in sys.argv[2:] or groups:
            groups[name]()
