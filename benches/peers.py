"""The same problems, solved by other tools. Prints the value and the seconds of the call as JSON."""

import itertools
import json
import math
import sys
import time
import tomllib
from collections.abc import Callable
from typing import Any
from pathlib import Path

# A peer sets its problem up, and returns the call to be timed.
Call = Callable[[], float]


def relibmss(side: str, q: str) -> Call:
    """One unreliability of a square lattice with a 3 x 3 block: variables in row order, one Or of Ands."""
    import relibmss as ms

    def call() -> float:
        n, system = int(side), ms.BSS()
        names = [f"x{row}_{column}" for row in range(n) for column in range(n)]
        units = [system.defvar(name) for name in names]
        system.set_varorder(names)
        blocks = [
            system.And([units[(row + i) * n + column + j] for i in range(3) for j in range(3)])
            for row in range(n - 2)
            for column in range(n - 2)
        ]
        return system.getbdd(system.Or(blocks)).prob(dict.fromkeys(names, float(q)))

    return call


def numpy(side: str, lives: str, rate: str) -> Call:
    """The mean life of that lattice, by a sliding maximum over batches of single-precision lives."""
    import numpy as np

    def call() -> float:
        n, batch, rng, total = int(side), 20, np.random.default_rng(1), 0.0
        for _ in range(int(lives) // batch):
            u = rng.random((batch, n, n), dtype=np.float32)
            u = np.maximum(np.maximum(u[:, :-2], u[:, 1:-1]), u[:, 2:])
            u = np.maximum(np.maximum(u[:, :, :-2], u[:, :, 1:-1]), u[:, :, 2:])
            total -= float(np.log1p(-u.min(axis=(1, 2))).sum())
        return total / int(lives) / float(rate)

    return call


def scipy(side: str, lives: str, rate: str) -> Call:
    """The same, as it is usually written: exponential lives through `scipy.ndimage.maximum_filter`."""
    import numpy as np
    from scipy.ndimage import maximum_filter

    def call() -> float:
        n, batch, rng, total = int(side), 20, np.random.default_rng(1), 0.0
        for _ in range(int(lives) // batch):
            ages = maximum_filter(rng.exponential(1 / float(rate), (batch, n, n)), size=(1, 3, 3))
            total += float(ages[:, 1:-1, 1:-1].min(axis=(1, 2)).sum())
        return total / int(lives)

    return call


def repyability(path: str) -> Call:
    """The best reliability of an active study with mixing."""
    from repyability import ComponentOption, NonRepairableRBD
    from surpyval import FixedEventProbability

    study = tomllib.loads(Path(path).read_text())
    options = {
        subsystem["name"]: [
            ComponentOption(place, part["reliability"], cost=part["uses"])
            for place, part in enumerate(subsystem["parts"])
        ]
        for subsystem in study["subsystem"]
    }
    chain = list(itertools.pairwise(["source", *options, "sink"]))
    diagram = NonRepairableRBD(chain, {name: FixedEventProbability.from_params(0.1) for name in options})
    return lambda: diagram.allocate_redundancy(options, budget=study["limits"], max_units=8).reliability


def highs(path: str, scale: str = "1") -> Call:
    """The best reliability of a cold-standby study: one binary for each part type and count of units and relays.

    HiGHS stops within 1e-6 of the objective, which a larger scale makes finer.
    """
    import numpy as np
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    study = tomllib.loads(Path(path).read_text())
    hazards, uses, owners = [], [], []
    for place, subsystem in enumerate(study["subsystem"]):
        relay = subsystem["relay"]
        for part, units, relays in itertools.product(subsystem["parts"], range(1, 9), range(1, 9)):
            x = -(1 - (1 - relay["reliability"]) ** relays) * math.log(part["reliability"])
            hazards.append(-math.log(part["reliability"] * sum(x**j / math.factorial(j) for j in range(units))))
            uses.append([units * part["uses"][name] + relays * relay["uses"].get(name, 0) for name in study["limits"]])
            owners.append(place)
    constraints = [
        LinearConstraint(np.array(uses).T, ub=list(study["limits"].values())),
        LinearConstraint(csr_array((np.ones(len(owners)), (owners, range(len(owners))))), lb=1, ub=1),
    ]

    def call() -> float:
        result = milp(np.array(hazards) * float(scale), constraints=constraints, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 0})
        return math.exp(-result.fun / float(scale))

    return call


def records(path: str) -> tuple[Any, Any, Any]:
    """The ages of entry, last good and found failed; the last is infinite for a survivor."""
    import pandas as pd

    table = pd.read_csv(path).fillna(math.inf)
    return table["entry"].to_numpy(), table["last_good"].to_numpy(), table["found_failed"].to_numpy()


def lifelines(path: str) -> Call:
    from lifelines import WeibullFitter

    entry, good, failed = records(path)
    return lambda: float(WeibullFitter().fit_interval_censoring(good.clip(1e-9), failed, entry=entry).rho_)


def surpyval(path: str) -> Call:
    import numpy as np
    from surpyval import Weibull

    entry, good, failed = records(path)
    is_working = np.isinf(failed)
    ages = np.column_stack([good + 1e-9, np.where(is_working, good + 1e-9, failed)])
    return lambda: float(Weibull.fit(x=ages, c=np.where(is_working, 1, 2), tl=entry).beta)


def repyability_trip() -> Call:
    """The trip function of `compare.py` without diagnostics or common cause, which both tools can state."""
    from repyability import RepairableRBD
    from surpyval import Exponential

    def unit(rate: float, interval: float) -> dict[str, Any]:
        return {"reliability": Exponential.from_params([rate]), "repairability": Exponential.from_params([1 / 8]), "inspection": {"interval": interval}}

    sensors, valves = ["s1", "s2", "s3"], ["v1", "v2"]
    edges = [edge for name in sensors for edge in (("in", name), (name, "logic"))] + [edge for name in valves for edge in (("logic", name), (name, "out"))]
    units = {name: unit(6e-7, 8760) for name in sensors} | {"logic": unit(5e-8, 26280)} | {name: unit(3e-6, 4380) for name in valves}
    return lambda: float(RepairableRBD(edges, units, k={"logic": 2}).mission_unavailability(87600))


def repyability_network(path: str) -> Call:
    from repyability import Network

    links = {member: (a, b, 0.1) for a, b, member in tomllib.loads(Path(path).read_text())["block"]["grid"]["network"]}
    return lambda: float(Network(links, "in", "out").ff())


def repyability_vote(required: str, units: str) -> Call:
    from repyability import RepairableRBD
    from surpyval import Exponential

    names = range(int(units))
    parts = {unit: {"reliability": Exponential.from_params([1 / (1000 + 100 * unit)]), "repairability": Exponential.from_params([1 / (50 + 5 * unit)])} for unit in names}
    edges = [edge for unit in names for edge in (("in", unit), (unit, "out"))]
    return lambda: 1 - float(RepairableRBD(edges, parts, k={"out": int(required)}, repair_crews=1).mean_availability())


def repyability_stages() -> Call:
    """Its numba simulator, compiled beforehand."""
    from repyability import RepairableRBD
    from surpyval import LogNormal, Weibull

    layers = [["in"], *([f"{stage}a", f"{stage}b"] for stage in range(25)), ["out"]]
    edges = [edge for here, there in itertools.pairwise(layers) for edge in itertools.product(here, there)]
    repair = LogNormal.from_params([math.log(24) - 0.125, 0.5])
    parts = {name: {"reliability": Weibull.from_params([2000 + 100 * stage, 1.5]), "repairability": repair} for stage, layer in enumerate(layers[1:-1]) for name in layer}
    plant = RepairableRBD(edges, parts, repair_crews=2, capacity=dict.fromkeys(parts, 1.0))
    plant.availability(87600, mc_samples=10, seed=1, demand=2)
    return lambda: 1 - float(plant.availability(87600, mc_samples=10_000, seed=1, demand=2).system_uptime) / (87600 * 10_000)


def task_cost(task: dict[str, Any], interval: float) -> float:
    """Per hour, for the tasks of `problems.register`."""
    import numpy as np

    cost = task["cost"]
    life = task["life"]
    if task["action"] == "overhaul":
        return (cost["task"] + cost["failure"] * (interval / life["scale"]) ** life["shape"]) / interval if interval < math.inf else math.inf
    if task["action"] == "replace" and interval == math.inf:
        return cost["failure"] / (life["scale"] * math.gamma(1 + 1 / life["shape"]))
    if task["action"] == "replace":
        failed = -np.expm1(-((np.linspace(0, interval, 401) / life["scale"]) ** life["shape"]))
        renewals = failed
        for _ in range(12):
            renewals = failed + np.append(0, np.convolve(0.5 * (renewals[1:] + renewals[:-1]), np.diff(failed))[:400])
        return (cost["task"] + cost["failure"] * float(renewals[-1])) / interval
    if task["action"] == "inspect":
        sure = task["detection"]
        caught = sum(sure * (1 - sure) ** look * min(1, task["pf_interval"] / interval - look) for look in range(math.ceil(task["pf_interval"] / interval)))
        return cost["task"] / interval + (cost["repair"] * caught + cost["failure"] * (1 - caught)) / life["mtbf"]
    failed = -math.expm1(-interval / life["mtbf"])
    return (cost["task"] + cost["repair"] * failed) / interval + task["demand"] * cost["failure"] * (1 - failed * life["mtbf"] / interval)


def highs_schedule(path: str) -> Call:
    """The cost rate after 60 s: one binary for each task's interval and first week, and one variable for each stop and week."""
    import numpy as np
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import coo_array

    study = tomllib.loads(Path(path).read_text())
    cycle = 52
    stops = {name: place * cycle for place, name in enumerate(study["stop"])}
    costs = [stop["cost"] / (168 * cycle) for stop in study["stop"].values() for _ in range(cycle)]
    rows: dict[tuple[object, ...], int] = {}
    limits: list[tuple[float, float]] = []
    entries: list[tuple[float, int, int]] = []

    def add(row: tuple[object, ...], ends: tuple[float, float], column: int, value: float) -> None:
        if rows.setdefault(row, len(rows)) == len(limits):
            limits.append(ends)
        entries.append((value, rows[row], column))

    for name, task in study["task"].items():
        for weeks in [0] + [interval // 168 for interval in study["intervals"]]:
            own = task_cost(task, 168 * weeks or math.inf)
            for first in range(max(weeks, 1) * math.isfinite(own)):
                add((name,), (1, 1), len(costs), 1)
                for week in range(first, cycle, weeks) if weeks else ():
                    add((task["crew"], week), (0, study["crew"][task["crew"]]["hours"]), len(costs), task["hours"])
                    if "stop" in task:
                        add((name, "stop", week), (-math.inf, 0), len(costs), 1)
                costs.append(own)
        for week in range(cycle * ("stop" in task)):
            add((name, "stop", week), (-math.inf, 0), stops[task["stop"]] + week, -1)
    values, *places = zip(*entries)
    constraint = LinearConstraint(coo_array((values, places)), *zip(*limits))
    is_whole = np.arange(len(costs)) >= cycle * len(stops)
    return lambda: float(milp(costs, constraints=constraint, integrality=is_whole, bounds=Bounds(0, 1), options={"time_limit": 60}).fun or math.inf)


def highs_stock(path: str) -> Call:
    """The fewest backorders for the budget: one binary for each part and level."""
    import numpy as np
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array
    from scipy.stats import poisson

    study = tomllib.loads(Path(path).read_text())
    backorders, prices, owners = [], [], []
    for place, part in enumerate(study["part"].values()):
        mean = part["demand"] * part["lead_time"]
        levels = np.arange(poisson.isf(1e-12, mean) + 2)
        backorders += list(mean * poisson.sf(levels - 1, mean) - levels * poisson.sf(levels, mean))
        prices += list(part["price"] * levels)
        owners += [place] * len(levels)
    constraints = [LinearConstraint([prices], ub=study["budget"]), LinearConstraint(csr_array((np.ones(len(owners)), (owners, range(len(owners))))), lb=1, ub=1)]
    return lambda: float(milp(1e3 * np.array(backorders), constraints=constraints, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 0, "time_limit": 200}).fun) / 1e3


if __name__ == "__main__":
    peers: dict[str, Callable[..., Call]] = {peer.__name__: peer for peer in (relibmss, numpy, scipy, repyability, highs, lifelines, surpyval, repyability_trip, repyability_network, repyability_vote, repyability_stages, highs_schedule, highs_stock)}
    timed = peers[sys.argv[1]](*sys.argv[2:])
    start = time.perf_counter()
    value = timed()
    print(json.dumps({"value": value, "seconds": time.perf_counter() - start}))
