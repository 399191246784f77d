"""`ccxl batch`: one plan for each site, queue or scenario, and a comparison of them."""

from ccxl.commands.batch.run import Batch, Failure, batch

__all__ = ["Batch", "Failure", "batch"]
