from followup.home.models.care import Enrolment, Invitation, Loan
from followup.home.models.stream import Minute

__all__ = ["Enrolment", "Invitation", "Loan", "Minute"]
