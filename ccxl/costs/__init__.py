"""What staffing costs: Smith and Schormans' cost drivers, and the cheapest number of agents."""

from ccxl.costs.drivers import CostDrivers, cost_drivers
from ccxl.costs.optimum import cost_optimal_agents, cost_optimal_rule
from ccxl.costs.strategies import CostComparison, CostInputs, Strategy, compare_strategies, table_2

__all__ = [
    "CostComparison",
    "CostDrivers",
    "CostInputs",
    "Strategy",
    "compare_strategies",
    "cost_drivers",
    "cost_optimal_agents",
    "cost_optimal_rule",
    "table_2",
]
