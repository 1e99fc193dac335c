"""Asking for an account, or for another role."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from accounts import approvals
from accounts.access import SignedInRequest, allow, public
from accounts.listing import DatePicker
from accounts.lockout import client_address
from accounts.models import STAFF, STAFF_CHOICES, Gender
from accounts.pages.fields import ROLES_EXPLAINED, USERNAME_INPUT, NewPasswordForm, reason_field
from accounts.refusals import shown_on
from accounts.validators import plausible_birth_date


class RoleForm(forms.Form):
    role = forms.ChoiceField(choices=STAFF_CHOICES, widget=forms.RadioSelect, help_text=ROLES_EXPLAINED)
    reason = reason_field("Reason", help_text="Where you work, and what you need it for.")


class AccountForm(NewPasswordForm, RoleForm):
    name = forms.CharField(
        label="Full name",
        max_length=200,
        help_text="As it should stand on reports. It cannot be changed later.",
        widget=forms.TextInput({"autocomplete": "name", "dir": "auto"}),
    )
    username = forms.CharField(max_length=150, widget=forms.TextInput(USERNAME_INPUT))
    email = forms.EmailField(max_length=254, widget=forms.EmailInput({"autocomplete": "email"}))
    birth_date = forms.DateField(
        label="Date of birth", validators=[plausible_birth_date], widget=DatePicker({"autocomplete": "bday"})
    )
    gender = forms.ChoiceField(choices=Gender.choices, required=False)

    field_order = ["name", "username", "email", "birth_date", "gender", "role", "reason"]

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["new_password"].label = "Password"
        self.fields["new_password_again"].label = "Password again"


@public
def request_account(request: HttpRequest) -> HttpResponse:
    form = AccountForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with shown_on(form):
            approvals.request_account(
                password=form.cleaned_data["new_password"],
                address=client_address(request),
                **{name: form.cleaned_data[name] for name in AccountForm.field_order},
            )
            messages.success(
                request, "Your request is sent. Sign in here to see whether an admin has approved it."
            )
            return redirect("accounts:sign_in")
    return render(request, "accounts/request_account.html", {"form": form})


@allow(*STAFF)
def request_role(request: SignedInRequest) -> HttpResponse:
    form = RoleForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with shown_on(form):
            approvals.request_role(user=request.user, **form.cleaned_data)
            messages.success(request, "Your request is sent to the admins.")
            return redirect("accounts:profile")
    return render(request, "accounts/request_role.html", {"form": form})


@allow(*STAFF)
@require_POST
def withdraw_request(request: SignedInRequest) -> HttpResponse:
    approvals.withdraw(user=request.user)
    return redirect("accounts:profile")
