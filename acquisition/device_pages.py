"""An admin's pages for devices: registering, profiling, watching and revoking them."""

from uuid import UUID

import django_filters
from django import forms
from django.conf import settings
from django.contrib import messages
from django.db.models import F, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.views.decorators.http import require_POST

from accounts.access import SignedInRequest, allow
from accounts.listing import SearchFilter, list_context
from accounts.models import Role
from accounts.refusals import shown_on
from acquisition import devices
from acquisition.models import Device

_RECENT_RECORDINGS = 5
_NOT_SET = [("", "Not set")]
_STATES = {
    "in_use": ("In use", Q(revoked_at=None)),
    "attention": (
        "Needs attention",
        Q(revoked_at=None) & (Q(backlog_recordings__gt=0) | ~Q(problem="") | ~Q(refused=[])),
    ),
    "revoked": ("Revoked", ~Q(revoked_at=None)),
}


class DeviceForm(forms.ModelForm):
    wire_format = forms.ChoiceField(choices=_NOT_SET + Device.WireFormat.choices, required=False)
    axis_unit = forms.ChoiceField(
        label="Accelerometer unit",
        choices=_NOT_SET + Device.AxisUnit.choices,
        required=False,
        help_text="Wearables only.",
    )
    clock_trusted = forms.NullBooleanField(
        label="Sample clock",
        required=False,
        widget=forms.Select(choices=[*_NOT_SET, ("True", "Trusted"), ("False", "Not trusted")]),
        help_text="Without a trusted clock, no rate or interval is given.",
    )

    class Meta:
        model = Device
        fields = ["name", "kind", "wire_format", "fs", "counts_per_mv", "clock_trusted", "axis_unit"]
        labels = {"fs": "Sampling rate (Hz)", "counts_per_mv": "Counts per mV"}
        help_texts = {
            "name": "What crews and doctors call it, such as Ambulance 3.",
            "fs": "For a stream that does not state its rate.",
            "counts_per_mv": "225.1 for the usual AD8232 board on a 5 V, 10-bit converter.",
        }


class DeviceFilters(django_filters.FilterSet):
    q = SearchFilter(placeholder="Name")
    kind = django_filters.ChoiceFilter(label="Kind", choices=Device.Kind.choices, empty_label="Any")
    state = django_filters.ChoiceFilter(
        label="State",
        choices=[(key, label) for key, (label, _) in _STATES.items()],
        empty_label="Any",
        method="in_state",
    )

    def in_state(self, rows: QuerySet[Device], _: str, state: str) -> QuerySet[Device]:
        return rows.filter(_STATES[state][1])


@allow(Role.ADMIN)
def device_list(request: SignedInRequest) -> HttpResponse:
    rows = Device.objects.order_by(F("revoked_at").desc(nulls_first=True), "search_key", "pk")
    return render(request, "devices/list.html", list_context(request, DeviceFilters, rows))


@allow(Role.ADMIN)
def register(request: SignedInRequest) -> HttpResponse:
    form = DeviceForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with shown_on(form):
            return _show_token(request, *devices.add_device(actor=request.user, **form.cleaned_data))
    return render(request, "devices/register.html", {"form": form})


def _show_token(request: SignedInRequest, device: Device, token: str) -> HttpResponse:
    """In the answer itself, since a redirect would have to keep the token somewhere."""
    return render(
        request, "devices/token.html", {"device": device, "token": token, "server": settings.PORTAL_URL}
    )


@allow(Role.ADMIN)
def detail(request: SignedInRequest, pk: UUID) -> HttpResponse:
    device = get_object_or_404(Device, pk=pk)
    form = DeviceForm(request.POST if request.method == "POST" else None, initial=forms.model_to_dict(device))
    if form.is_valid():
        devices.set_profile(device=device, actor=request.user, **form.cleaned_data)
        messages.success(request, "The profile is saved. It applies to new recordings.")
        return redirect("devices:detail", pk)
    recordings = device.recordings.order_by("-created_at")[:_RECENT_RECORDINGS]
    return render(request, "devices/detail.html", {"device": device, "form": form, "recordings": recordings})


@allow(Role.ADMIN)
@require_POST
def replace_token(request: SignedInRequest, pk: UUID) -> HttpResponse:
    device = get_object_or_404(Device, pk=pk)
    return _show_token(request, device, devices.replace_token(device=device, actor=request.user))


@allow(Role.ADMIN)
@require_POST
def revoke(request: SignedInRequest, pk: UUID) -> HttpResponse:
    devices.revoke(device=get_object_or_404(Device, pk=pk), actor=request.user)
    messages.success(request, "The device is revoked. Its recordings are kept.")
    return redirect("devices:detail", pk)


app_name = "devices"
urlpatterns = [
    path("devices/", device_list, name="list"),
    path("devices/register/", register, name="register"),
    path("devices/<uuid:pk>/", detail, name="detail"),
    path("devices/<uuid:pk>/token/", replace_token, name="replace_token"),
    path("devices/<uuid:pk>/revoke/", revoke, name="revoke"),
]
