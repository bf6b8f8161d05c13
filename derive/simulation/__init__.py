"""Simulation studies: how a test behaves on data drawn from known parameters."""

from derive.simulation.design import Cell
from derive.simulation.pool import WorkerPool
from derive.simulation.result import CellResult, Simulation
from derive.simulation.study import simulate
from derive.simulation.tally import Summary

__all__ = ["Cell", "CellResult", "Simulation", "Summary", "WorkerPool", "simulate"]
