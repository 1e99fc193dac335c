from django.dispatch import Signal

#: `alert`, inside the transaction that raised it. A receiver may address more people, or set its path.
alert_raised = Signal()
