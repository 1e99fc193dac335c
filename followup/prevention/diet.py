"""The food log by meal and against a patient's needs, and the meals that were followed by symptoms."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.utils import timezone

from followup.health import nutrition
from followup.health.food_frequency import usual_intake
from followup.health.nutrition import Comparison, Intake
from followup.prevention.models import FoodHabits, Meal, MealSymptom, Serving
from followup.prevention.timeline import Standing
from followup.prevention.week import DAYS, Week
from patients.models import Patient

MOST_RECALLED = 3


@dataclass(frozen=True)
class Diet:
    """A day's intake, or the mean of several."""

    intake: Intake
    needs: dict[str, float]
    days: int = 1

    @property
    def shares(self) -> list[Comparison]:
        return nutrition.energy_shares(self.intake)

    @property
    def nutrients(self) -> list[Comparison]:
        return nutrition.against_needs(self.intake, self.needs)

    @property
    def salt_g(self) -> float:
        return self.intake.amounts["sodium_mg"] * nutrition.SALT_G_PER_SODIUM_MG


@dataclass(frozen=True)
class LoggedMeal:
    meal: Meal
    servings: list[Serving]
    symptoms: list[MealSymptom]


def needs_of(standing: Standing, week: Week) -> dict[str, float]:
    """Empty for a child, or where sex or age is not known."""
    if standing.sex is None or standing.age_years is None or standing.is_child:
        return {}
    energy_kcal = None
    if not isinstance(build := standing.build, str):
        energy_kcal = nutrition.energy_need_kcal(resting_kcal=build.resting_kcal, weekly_minutes=week.minutes)
    return nutrition.daily_needs(sex=standing.sex, age_years=standing.age_years, energy_kcal=energy_kcal)


def meals_on(patient: Patient, day: date) -> list[LoggedMeal]:
    servings = list(Serving.objects.of(patient).filter(at__date=day))
    symptoms = list(MealSymptom.objects.of(patient).filter(at__date=day))
    return [
        LoggedMeal(
            meal,
            [each for each in servings if each.meal == meal],
            [each for each in symptoms if each.meal == meal],
        )
        for meal in Meal
    ]


def logged_diet(patient: Patient, last: date, needs: dict[str, float], *, days: int = DAYS) -> Diet | None:
    """The mean of those days, up to `last`, on which anything was logged."""
    servings = Serving.objects.of(patient).filter(at__date__range=(last - timedelta(days=days - 1), last))
    logged = len({timezone.localdate(serving.at) for serving in servings})
    if not logged:
        return None
    return Diet(
        nutrition.total_intake(((s.nutrients, s.grams) for s in servings), days=logged), needs, logged
    )


def usual_diet(habits: FoodHabits, needs: dict[str, float]) -> Diet:
    return Diet(usual_intake(habits.portions), needs)


def recall(patient: Patient, code: str) -> list[str]:
    """The latest meals with this food that were followed by symptoms, in words."""
    symptoms = list(MealSymptom.objects.of(patient).reverse())
    days = {timezone.localdate(symptom.at) for symptom in symptoms}
    meals: dict[tuple[date, str], dict[str, str]] = {}
    for serving in Serving.objects.of(patient).filter(at__date__in=days):
        meals.setdefault((timezone.localdate(serving.at), serving.meal), {})[serving.code] = serving.name
    recalled = []
    for symptom in symptoms:
        day = timezone.localdate(symptom.at)
        if code in (foods := meals.get((day, symptom.meal), {})):
            recalled.append(
                f"After {symptom.meal} on {day.day} {day:%b %Y} ({'; '.join(foods.values())}) "
                f"you noted: {symptom.symptoms}"
            )
    return recalled[:MOST_RECALLED]
