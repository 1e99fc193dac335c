"""Template tags of the follow-up pages: `{% load followup %}`."""

from django import template
from django.template.context import RequestContext
from django.urls import reverse
from django.utils.html import format_html

from accounts.templatetags.ui import icon

register = template.Library()


@register.simple_tag(takes_context=True)
def followup_tab(context: RequestContext, route: str, label: str, symbol: str) -> str:
    """A tab for the context's patient. It is current on every page whose path starts with its own."""
    url = reverse(route, args=[context["patient"].pk])
    current = format_html(' aria-current="{}"', "page") if context.request.path.startswith(url) else ""
    return format_html('<a href="{}"{}>{}<span>{}</span></a>', url, current, icon(symbol), label)
