"""Made-up registers, storerooms, plants, work orders and trees for the benchmarks."""

import datetime
import math
import random

WEEK = 168


def log_uniform(rng: random.Random, low: float, high: float) -> float:
    return float(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.3g}")


def register(tasks: int, seed: int) -> str:
    """Five tasks to a stop, and two crews whose hours bind."""
    rng = random.Random(seed)
    stops = tasks // 5
    lines = [f'kind = "schedule"\nintervals = {[WEEK * weeks for weeks in (1, 2, 4, 13, 26, 52)]}']
    lines += [f"crew.fitters.hours = {max(14, round(0.26 * tasks))}", f"crew.electricians.hours = {max(12, round(0.17 * tasks))}"]
    lines += [f"stop.s{stop}.cost = {log_uniform(rng, 800, 6000)}" for stop in range(stops)]
    for task in range(tasks):
        action = rng.choice(["replace", "overhaul", "inspect", "test"])
        price = log_uniform(rng, 100, 1500)
        own = {
            "replace": f'life = {{ distribution = "weibull", shape = {rng.uniform(1.8, 4):.2f}, scale = {log_uniform(rng, 6e3, 3e4)} }}\ncost = {{ task = {price}, failure = {price * rng.uniform(6, 25):.0f} }}',
            "overhaul": f'life = {{ distribution = "weibull", shape = {rng.uniform(1.6, 3):.2f}, scale = {log_uniform(rng, 4e3, 2e4)} }}\ncost = {{ task = {price}, failure = {price * rng.uniform(2, 10):.0f} }}',
            "inspect": f"life.mtbf = {log_uniform(rng, 1e4, 5e4)}\npf_interval = {log_uniform(rng, 700, 4000)}\ndetection = 0.9\ncost = {{ task = {price / 8:.0f}, repair = {price}, failure = {price * rng.uniform(15, 80):.0f} }}",
            "test": f"life.mtbf = {log_uniform(rng, 3e4, 1e5)}\ndemand = {log_uniform(rng, 5e-6, 3e-5)}\ncost = {{ task = {price / 3:.0f}, repair = {price}, failure = {log_uniform(rng, 5e4, 3e5)} }}",
        }[action]
        stop = f'stop = "s{task % stops}"\n' if rng.random() < 0.8 else ""
        crew = "fitters" if rng.random() < 0.6 else "electricians"
        lines.append(f'[task.t{task}]\naction = "{action}"\ncrew = "{crew}"\nhours = {rng.randint(1, 4 if action == "inspect" else 12)}\n{stop}{own}')
    return "\n".join(lines)


def tight_register(tasks: int, seed: int) -> str:
    """Twenty inspections to a stop. They take about 60 hours, and a crew has 0.15 hours a week for each task."""
    rng = random.Random(seed)
    stops = tasks // 20
    lines = ['kind = "schedule"', *(f"crew.c{crew}.hours = {0.15 * tasks}" for crew in (0, 1))]
    lines += [f"stop.s{stop}.cost = {rng.randint(500, 3000)}" for stop in range(stops)]
    for task in range(tasks):
        life = f"life.mtbf = {rng.randint(8000, 60_000)}\npf_interval = {24 * rng.randint(20, 200)}"
        cost = f"cost = {{ task = {rng.randint(40, 300)}, failure = {rng.randint(5000, 60_000)} }}"
        lines.append(f'[task.t{task}]\naction = "inspect"\n{life}\n{cost}\nstop = "s{task % stops}"\ncrew = "c{task % 2}"\nhours = {rng.randint(1, 5)}')
    return "\n".join(lines)


def storeroom(parts: int, sites: int = 0) -> str:
    """With a budget of 2.2 times the value on order."""
    rng = random.Random(1)
    rows = [(log_uniform(rng, 0.1, 50) / 8760, log_uniform(rng, 10, 20_000), WEEK * rng.randint(2, 30)) for _ in range(parts)]
    lines = [f'kind = "stock"\nbudget = {2.2 * sum(map(math.prod, rows)):.0f}']
    lines += [f"site.s{site} = {{ share = {1 / sites}, ship_time = {24 * rng.randint(1, 7)} }}" for site in range(sites)]
    lines += [f"part.p{place} = {{ demand = {demand}, price = {price}, lead_time = {lead} }}" for place, (demand, price, lead) in enumerate(rows)]
    return "\n".join(lines)


def vote(required: int, units: int) -> str:
    """Distinct units with one crew. After a year they are in the long run."""
    lines = [f'kind = "system"\ncrew.one.size = 1\nblock.top = {{ vote = {[f"u{unit}" for unit in range(units)]}, required = {required} }}']
    lines += [f'component.u{unit} = {{ life.mtbf = {1000 + 100 * unit}, repair_time = {50 + 5 * unit}, crew = "one" }}' for unit in range(units)]
    return "\n".join(lines)


def stages() -> str:
    """25 stages of two half-capacity Weibull units, with a crew of two."""
    lines = [f'kind = "system"\nmission_time = 87600\ndemand = 2\nsimulation.runs = 10000\ncrew.two.size = 2\nblock.top.series = {[f"s{stage}" for stage in range(25)]}']
    for stage in range(25):
        lines.append(f'[component.s{stage}]\nunits = 2\ncapacity = 1\ncrew = "two"\nrepair_time = 24\nrepair = {{ distribution = "lognormal", sigma = 0.5 }}')
        lines.append(f'life = {{ distribution = "weibull", shape = 1.5, scale = {2000 + 100 * stage} }}')
    return "\n".join(lines)


def deviates(events: int) -> str:
    """An Open-PSA tree: any of many pairs, each event with a lognormal deviate."""
    pairs = "".join(f'<and><event name="e{event}"/><event name="e{event + 1}"/></and>' for event in range(0, events, 2))
    deviate = '<lognormal-deviate><float value="1e-3"/><float value="3"/><float value="0.95"/></lognormal-deviate>'
    data = "".join(f'<define-basic-event name="e{event}">{deviate}</define-basic-event>' for event in range(events))
    return f'<opsa-mef><define-fault-tree name="t"><define-gate name="top"><or>{pairs}</or></define-gate></define-fault-tree><model-data>{data}</model-data></opsa-mef>'


def write_lives(path: str, lives: int, is_dated: bool) -> None:
    rng = random.Random(1)
    days = [str(datetime.date(2010, 1, 1) + datetime.timedelta(day)) for day in range(6000)]
    with open(path, "w") as file:
        file.write("installed,removed,status\n" if is_dated else "time,status\n")
        for _ in range(lives):
            start = rng.randrange(3000)
            life = rng.weibullvariate(1000, 2)
            age = min(life, rng.uniform(100, 2000))
            ages = f"{days[start]},{days[start + 1 + int(age)]}" if is_dated else f"{age:.6f}"
            file.write(f"{ages},{'F' if age == life else 'S'}\n")


def write_orders(path: str, orders: int, assets: int) -> None:
    rng = random.Random(1)
    days = [str(datetime.date(2010, 1, 1) + datetime.timedelta(day)) for day in range(5000)]
    with open(path, "w") as file:
        file.write("Equipment,Order Type,Malfunction Start,Total act. costs\n")
        for _ in range(orders):
            file.write(f"P-{rng.randrange(assets)},{'PM01' if rng.random() < 0.7 else 'PM02'},{rng.choice(days)},{rng.randrange(100, 9000)}\n")
