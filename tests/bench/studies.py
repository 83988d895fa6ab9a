"""The sweeps that are timed. Each takes the counts of its axes, and lists its parameters in the
order that loops.c reads them. The first is the scenario."""

from harness import span

LAPTOP = {"mu1": 1 / 2.8, "mu2": 1 / 1.3, "idle_power": 2300, "low_power": 3200,
          "high_power": 5400}


def study(model, policy, parameters, **keys):
    return {"model": model, "parameters": parameters, "policy": policy, "store": [], **keys}


def fb(scenarios, *speed_counts):
    """Marin and Mitrani's Fig. 7, with a speed for each count."""
    speeds = {f"s{n}": span(0.05, 1, count) for n, count in enumerate(speed_counts, 1)}
    return study("fb", list(speeds), {
        "arrival_rate": span(0.5, 2.5, scenarios), "mu1": 5, "mu2": 1, "q": 0.1,
        "energy_weight": 20, "K": len(speeds) + 1, **speeds})


def fb3(bench, scenarios):
    """A million policies in each scenario."""
    return fb(bench.size(scenarios, 3), *bench.size((1000, 1000), (30, 30)))


def mg1(scenarios, side):
    """The rates of both phases, at a price for the first."""
    return study("mg1", ["mu2", "mu1"], {
        "arrival_rate": span(0.5, 2.5, scenarios), "q": 0.1, "price": 0.05,
        "mu2": span(0.8, 1.2, side), "mu1": span(4, 10, side)}, minimize="mean_jobs + price * mu1")


def retrial(scenarios, side):
    return study("retrial", ["timeout_rate", "mu"], {
        "arrival_rate": span(0.5, 2, scenarios), "retrial_rate": 1, "setup_rate": 2,
        "setup_power": 1, "idle_power": 0.6, "energy_weight": 1,
        "timeout_rate": span(0.1, 10, side), "mu": span(0.25, 4, side)})


def srpt(scenarios, top_speeds, low_speeds):
    return study("srpt", ["mu_max", "mu1"], {
        "arrival_rate": span(0.5, 1.1, scenarios), "mean_size": 5, "max_size": 50,
        "energy_weight": 2, "mu_max": span(6, 9, top_speeds), "mu1": span(1, 6, low_speeds)})


def switching(scenarios, side, **more):
    return study("switching", ["p1", "p2"], {
        "arrival_rate": span(0.3, 0.6, scenarios), **LAPTOP, **more,
        "p1": span(0, 1, side), "p2": span(0, 1, side)})


def bounded_switching(scenarios, side, qos_factor):
    """Garimella and Rumyantsev's problem (48)."""
    return {**switching(scenarios, side, qos_factor=qos_factor), "minimize": "power",
            "subject_to": ["mean_jobs <= qos_factor * baseline_jobs"]}


def fb_multi(servers, loads, thresholds):
    """The rates of Marin and Mitrani's Fig. 10, at loads from 0.75."""
    return study("fb-multi", ["K"], {
        "arrival_rate": span(0.5 * servers, 0.6 * servers, loads), "mu1": 1, "mu2": 0.2, "q": 0.1,
        "m": servers, "K": span(0, thresholds - 1, thresholds)})


def onoff(scenarios, side):
    return study("onoff", ["k", "timeout_rate"], {
        "arrival_rate": span(0.1, 0.9, scenarios), "mu": 1, "setup_rate": 0.5, "energy_weight": 20,
        "k": span(1, side, side), "timeout_rate": span(0.01, 10, side)})
