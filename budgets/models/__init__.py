from budgets.equipment.models import Calibration, CalibrationFile, Equipment, OutOfTolerance
from budgets.models.procedures import Procedure
from budgets.models.reviews import PeriodicReview
from budgets.models.revisions import Contributor, Narrative, Quantity, Revision, SourceUse

__all__ = [
    "Calibration",
    "CalibrationFile",
    "Contributor",
    "Equipment",
    "Narrative",
    "OutOfTolerance",
    "PeriodicReview",
    "Procedure",
    "Quantity",
    "Revision",
    "SourceUse",
]
