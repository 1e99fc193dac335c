"""A simulated ECG whose beats are known, for demonstrations and tests. See docs/simulator.md."""

from analysis.simulator.rhythms import RHYTHMS
from analysis.simulator.synthesis import Simulation, simulate

__all__ = ["RHYTHMS", "Simulation", "simulate"]
