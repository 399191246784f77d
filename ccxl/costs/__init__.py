"""What staffing costs: Smith and Schormans' cost drivers, and the cheapest number of agents."""

from ccxl.costs.drivers import CostDrivers, cost_drivers
from ccxl.costs.optimum import cost_optimal_agents, cost_optimal_rule

__all__ = ["CostDrivers", "cost_drivers", "cost_optimal_agents", "cost_optimal_rule"]
