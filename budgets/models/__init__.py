from budgets.models.procedures import Procedure
from budgets.models.revisions import Contributor, Narrative, Quantity, Revision

__all__ = ["Contributor", "Narrative", "Procedure", "Quantity", "Revision"]
