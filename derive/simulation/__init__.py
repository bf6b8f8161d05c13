"""Simulation studies: how a test, or a credible interval, behaves on data drawn from known parameters."""

from derive.simulation.design import Cell
from derive.simulation.pool import WorkerPool
from derive.simulation.records import CellResult, CoverageCell
from derive.simulation.result import CoverageStudy, Simulation
from derive.simulation.study import simulate
from derive.simulation.tally import Coverage, Summary

__all__ = [
    "Cell",
    "CellResult",
    "Coverage",
    "CoverageCell",
    "CoverageStudy",
    "Simulation",
    "Summary",
    "WorkerPool",
    "simulate",
]
