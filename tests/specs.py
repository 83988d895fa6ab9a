"""Small sweeps that between them take every road through the engine."""


def span(first, last, count, **more):
    return {"from": first, "to": last, "count": count, **more}


def speeds(count, weights, **keys):
    """fb at K = 3, with an unstable arrival rate."""
    return {
        "model": "fb",
        "parameters": {"s1": span(0.05, 1, count), "arrival_rate": [0.5, 2.5, 3.5], "mu1": 5,
                       "mu2": 1, "q": 0.1, "K": 3, "s2": span(0.05, 1, count + 1),
                       "energy_weight": weights, **keys.pop("parameters", {})},
        "policy": ["s1", "s2"], **keys,
    }


# Each has a spec, and its objective and constraints as functions of the result.
CASES = {
    "one weight": (speeds(40, 20, frontier=["response_time", "power"]), None, None),
    "many weights": (speeds(100, span(0, 60, 9), frontier=["mean_jobs", "power"]), None, None),
    "priced bound": (
        speeds(30, span(1, 50, 4), parameters={"sla": [0.1, 1.1, 1.6]},
               subject_to=["response_time <= sla", "s1 <= s2"], frontier=["mean_jobs", "power"]),
        None, lambda r: (r.response_time <= r.sla) & (r.s1 <= r.s2)),
    "weights of both signs": (
        speeds(25, 1, parameters={"w": span(-2, 2, 9)}, minimize="mean_jobs + w * power"),
        lambda r: r.mean_jobs + r.w * r.power, None),
    "mixed weights": (
        speeds(25, 1, parameters={"w": span(0, 1, 9)}, minimize="w * mean_jobs + (1 - w) * power"),
        lambda r: r.w * r.mean_jobs + (1 - r.w) * r.power, None),
    "lower bound on a term": (
        speeds(25, [3, 30], parameters={"least": span(0.1, 0.7, 5)}, subject_to="power >= least"),
        None, lambda r: r.power >= r.least),
    "three terms": (
        {"model": "onoff",
         "parameters": {"arrival_rate": [0.2, 0.7], "mu": 1, "setup_rate": 0.5,
                        "k": {"from": 1, "to": 60, "step": 1},
                        "timeout_rate": span(0.001, 100, 90, scale="log"),
                        "energy_weight": span(0, 100, 9), "cycle_weight": span(0, 30, 8)},
         "policy": ["k", "timeout_rate"], "frontier": ["response_time", "power", "cycle_rate"]},
        None, None),
    "priced frontier": (speeds(12, [1, 20], frontier=["cost", "p_empty"]), None, None),
    "labels": (
        {"model": "mg1",
         "parameters": {"discipline": ["fcfs", "las", "ps", "fb"], "mu1": 5, "q": 0.1,
                        "arrival_rate": span(0.1, 4, 37), "mu2": [0.5, 1, 9]},
         "policy": ["discipline"], "frontier": ["mean_jobs", "utilization"]}, None, None),
    "unused members": (
        speeds(6, [1, 20], parameters={"K": [1, 2, 3]}, policy=["K", "s1", "s2"],
               frontier=["mean_jobs", "power"]), None, None),
    "cheap scenario inside the policy": (
        {"model": "fb-multi",
         "parameters": {"K": [0, 1, 2, 5, 9], "arrival_rate": [2, 5], "mu1": 1, "mu2": 0.2,
                        "q": 0.1, "m": [3, 6, 8, 9], "group": [1, 4], "energy_weight": [0.5, 2]},
         "policy": ["m", "group"], "frontier": ["mean_jobs", "power"]}, None, None),
    "policy that reaches no solver": (
        speeds(5, [1, 9], parameters={"cooling": [1, 2, 4]}, policy=["cooling", "s1", "s2"],
               define={"bill": "power / cooling + 0.05 * cooling", "fee": "2 * cooling",
                       "cost": "mean_jobs + energy_weight * bill"},
               frontier=["mean_jobs", "bill"]), None, None),
    "comparators in the goal": (
        speeds(9, 20, parameters={"s_max": [1, 1.5]}, policy=["s1", "s_max", "s2"],
               define={"gain": "mean_jobs / mean_jobs_las"}, subject_to="gain <= 1.3"),
        None, lambda r: r.gain <= 1.3),
    "policy table": (
        {"model": "onoff",
         "parameters": {"arrival_rate": [0.2, 0.6, 1.2], "mu": 1, "k": [1, 2, 4],
                        "energy_weight": [5, 50]},
         "tables": {"state": [{"name": "C3", "setup_rate": 5, "sleep_power": 0.3},
                              {"name": "veille é", "setup_rate": 0.5, "sleep_power": 0.1},
                              {"name": "S3", "setup_rate": 0.1, "sleep_power": 0}]},
         "policy": ["state", "k"], "frontier": ["response_time", "power"]}, None, None),
    "invalid points, no scenario": (
        {"model": "switching",
         "parameters": {"arrival_rate": 0.4, "mu1": "1/2.8", "mu2": "1/1.3", "c0": 2300, "c1": 3200,
                        "c2": 5400, "x": span(-0.5, 1.5, 41), "p1": "x", "p2": span(0, 1, 30)},
         "policy": ["x", "p2"], "subject_to": "mean_jobs <= 2 * baseline_jobs",
         "frontier": ["mean_jobs", "power"]},
        None, lambda r: r.mean_jobs <= 2 * r.baseline_jobs),
}

# Surfaces, best policies, frontiers and refinement, in a moment.
EVERYTHING = speeds(7, [1, 20], parameters={"K": [2, 3]}, policy=["K", "s1", "s2"], refine=True,
                    frontier=["mean_jobs", "power"], store=["cost", "power", "mean_jobs_las"])
