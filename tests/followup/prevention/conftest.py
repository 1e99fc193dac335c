import html
import io
import re

import pytest
from django.urls import reverse
from pypdf import PdfReader

from followup.prevention import services

ANSWERS = {
    "height_cm": 178,
    "weight_kg": 80,
    "smoking": "never",
    "diabetes": "none",
    "earlier_disease": ["none"],
    "pressure_medication": False,
}


class Pages:
    """One patient's prevention pages as one user sees them. Calls give the page's words."""

    def __init__(self, client, patient):
        self.client, self.patient = client, patient

    def url(self, route, *arguments):
        return reverse(f"prevention:{route}", args=[self.patient.pk, *arguments])

    def read(self, route, *arguments, **query):
        return self._words(self.client.get(self.url(route, *arguments), query))

    def send(self, route, *arguments, query="", **fields):
        return self._words(self.client.post(self.url(route, *arguments) + query, fields, follow=True))

    def pdf(self, length):
        response = self.client.get(self.url("report_pdf"), {"length": length})
        assert response["Content-Type"] == "application/pdf"
        return [
            " ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(response.content)).pages
        ]

    def _words(self, response):
        assert response.status_code == 200
        self.last = response
        return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


@pytest.fixture
def pages_for(client_for, patient):
    return lambda user: Pages(client_for(user), patient)


@pytest.fixture
def pages(pages_for, household):
    return pages_for(household.account)


@pytest.fixture
def answer(patient):
    """Fills in the profile: a non-smoker with no illness, unless told otherwise."""
    return lambda **answers: services.change_profile(patient=patient, actor=None, **(ANSWERS | answers))


@pytest.fixture
def take_pressure(patient):
    def take(systolic, diastolic=80, **others):
        return services.add_pressure(
            patient=patient, actor=None, systolic_mmhg=systolic, diastolic_mmhg=diastolic, **others
        )

    return take
