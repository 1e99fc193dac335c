from followup.home.models.care import Enrolment, Invitation, Loan
from followup.home.models.daily import Message, Reminder, Tick
from followup.home.models.episode import Episode
from followup.home.models.minute import Minute

__all__ = ["Enrolment", "Episode", "Invitation", "Loan", "Message", "Minute", "Reminder", "Tick"]
