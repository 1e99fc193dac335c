from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password

from accounts.models import Role, User
from followup.home import wearables
from followup.home.enrolling import LIMITS
from followup.home.models import Enrolment, Invitation
from patients.models import Patient


class EnrolmentForm(forms.ModelForm):
    doctor = forms.ModelChoiceField(
        User.objects.filter(role=Role.PRACTITIONER, is_active=True).order_by("name"),
        label="Responsible doctor",
        empty_label=None,
    )
    device = forms.ModelChoiceField(
        None,
        label="Wearable",
        required=False,
        empty_label="None yet",
        help_text="An admin adds wearables under Devices.",
    )

    class Meta:
        model = Enrolment
        fields = ("doctor", *LIMITS)
        labels = {
            "slow_bpm": "Slow at rest: under (bpm)",
            "fast_bpm": "Fast at rest: over (bpm)",
            "sustained_min": "For at least (minutes)",
            "silent_min": "Silent wearable: after (minutes)",
            "known_af": "Atrial fibrillation is already known: do not alert for it",
        }
        help_texts = {"slow_bpm": "Many people sleep under 60, more so on a beta blocker."}

    def __init__(self, *args: Any, patient: Patient, **options: Any) -> None:
        super().__init__(*args, **options)
        device: Any = self.fields["device"]
        device.queryset = wearables.available_to(patient).order_by("name")
        device.initial = loan.device if (loan := wearables.current_loan(patient)) else None


class InvitationForm(forms.ModelForm):
    class Meta:
        model = Invitation
        fields = ("name", "role")
        labels = {"name": "Their name", "role": "They are"}

    def __init__(self, *args: Any, roles: list[Role], **options: Any) -> None:
        super().__init__(*args, **options)
        role: Any = self.fields["role"]
        role.choices = [choice for choice in role.choices if choice[0] in roles]


class NewAccountForm(forms.Form):
    username = forms.CharField(
        label="Choose a user name",
        max_length=150,
        help_text="One word, such as your first name.",
        widget=forms.TextInput({"autocomplete": "username", "autocapitalize": "none"}),
    )
    password = forms.CharField(
        label="Choose a password",
        strip=False,
        validators=[validate_password],
        help_text="At least 8 characters. Three ordinary words work well.",
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )
    again = forms.CharField(
        label="The password again", strip=False, widget=forms.PasswordInput({"autocomplete": "new-password"})
    )

    def clean_again(self) -> str:
        again = self.cleaned_data["again"]
        if self.cleaned_data.get("password", again) != again:
            raise forms.ValidationError("The two passwords differ. Please type them again.")
        return again
