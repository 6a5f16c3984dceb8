"""Adaptive modulation and coding with cooperative ARQ, after Mardani et al. (ISWCS 2008)."""

from . import channel as channel
from .baselines import amc_only, liu_arq, liu_efficiency, traditional_arq
from .design import Design, evaluate
from .fading import Lutz, Rice
from .fixed_rate import fixed_rate_arq, power_threshold_db
from .joint import cooperative_arq
from .memory import Memory
from .modem import read_modes
from .modes import HIPERLAN2, HIPERLAN2_SIX, ModeTable
from .optimal import optimal_arq
from .readings import reading_b
from .scenario import Scenario
from .simulation import Estimate, Simulation, simulate
from .thresholds import mode_thresholds

__version__ = "0.5.0"

__all__ = [
    "HIPERLAN2",
    "HIPERLAN2_SIX",
    "Design",
    "Estimate",
    "Lutz",
    "Memory",
    "ModeTable",
    "Rice",
    "Scenario",
    "Simulation",
    "amc_only",
    "cooperative_arq",
    "evaluate",
    "fixed_rate_arq",
    "liu_arq",
    "liu_efficiency",
    "mode_thresholds",
    "optimal_arq",
    "power_threshold_db",
    "read_modes",
    "reading_b",
    "simulate",
    "traditional_arq",
]
