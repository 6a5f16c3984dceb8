"""Calls on the public interface of release 0.2.0. Each release's own code gave its results.json.

Each yields a name, a result, and how it must compare: "same", "close" or "no worse".
"""

import itertools

import numpy as np
from cases import ADAPTIVE, measured_table, random_table

import coopamc as ca
from coopamc import link
from coopamc.memory import clarke_gains

SCORES = "efficiency", "plr", "strict_plr", "goodput", "feasible"
EDGES = [1, 2, 4, 20, 80], [1.2, 3, 6, 25, 110]
LUTZ = ca.Lutz(0.54, 5.5, -13.6, 3.8)
SETTINGS = {
    "paper": {},
    "midway": {"d": 0.5},
    "far, six modes": {"d": 0.8, "modes": ca.HIPERLAN2_SIX},
    "no retry": {"retries": 0},
    "three retries": {"retries": 3, "p_loss": 1e-6},
    "loose": {"p_loss": 0.05, "d": 0.4},
    "Nakagami": {"fading_m": (3, 0.7), "retries": 2},
    "Rice": {"fading": ca.Rice(6), "sr_fading": 1},
    "Lutz": {"fading": (LUTZ, 1)},
    "sharp": {"modes": random_table(3, 12, 900)},
    "fitted": {"modes": measured_table(5, model="fit")},
    "measured": {"modes": measured_table(5, noise=0.3)},
    "floored": {"modes": measured_table(5, floor=5e-5), "p_loss": 1e-6},
    "stale": {"memory": ca.Memory(0.95, 0)},
    "lasting": {"memory": ca.Memory(1, 0.9), "retries": 2},
    "walking": {"memory": ca.Memory.from_motion(3, 5.2, 2, 4)},
    "shadowed": {"fading": (LUTZ, 1), "memory": ca.Memory(0, 0)},
}


def calls(name):
    scenario = ca.Scenario.on_line([2, 13, 27], **SETTINGS[name])
    # The release stopped its root search on measured curves within 2e-4 of the target.
    rule = "close" if name in ("measured", "floored") else "same"
    yield "epsilon", scenario.epsilon, "same"
    yield "power threshold", ca.power_threshold_db(scenario), "same"
    for scheme in (*ADAPTIVE, ca.fixed_rate_arq):
        design = scheme(scenario)
        for score in SCORES:
            yield f"{scheme.__name__} {score}", getattr(design, score), rule
        used = np.where(np.isnan(design.efficiency)[:, None], 0, design.source.probability)
        yield f"{scheme.__name__} modes", used, "close"
    if not scenario.memory or name == "stale":
        yield "liu_efficiency", ca.liu_efficiency(scenario), "same"
        yield "relay_outage", ca.cooperative_arq(scenario).relay_outage, "close"
    for who, x in (("relay", scenario), ("source", scenario.without_relay())):
        if len(scenario.modes) == 5:
            design = ca.evaluate(x, *EDGES)
            yield f"{who} evaluate", [getattr(design, score) for score in SCORES], "same"
            yield f"{who} statistics", [*design.source, *design.relay], "same"
            yield f"{who} look-up", design.lookup_table()["from_snr_db"], "close"
            for doppler in (False, True)[: 1 + (name == "walking")]:
                run = ca.simulate(design, 5000, 7, doppler=doppler)
                yield f"{who} simulate {doppler}", run.to_frame().to_numpy(float), "same"
        goals = ("efficiency", "goodput")[: 2 - np.isnan(ca.liu_arq(x).goodput).all()]
        for loss, goal in itertools.product(("paper", "strict"), goals):
            best = getattr(ca.optimal_arq(x, loss, objective=goal), goal)
            yield f"{who} optimum {loss} {goal}", best, "no worse"


def other_calls():
    yield "thresholds", ca.mode_thresholds([[-20], [10], [60]], [1e-9, 0.2, 0.9]), "same"
    yield "traces", np.abs(clarke_gains([0, 0.3, 4], 2, seed=5)), "same"
    yield "bits", link.measure_point("16-QAM 3/4", 11, errors=20)[2:], "same"
    for kind, path in link.CURVES.items():
        yield f"{kind} fit", ca.read_modes(path).per([2, 9, 40]), "same"
        yield f"{kind} points", ca.read_modes(path, "measured").per([2, 9, 40]), "same"
