from review.models.case import Case, Presence
from review.models.correction import Correction
from review.models.review import Review, Verdict

__all__ = ["Case", "Correction", "Presence", "Review", "Verdict"]
