"""Every formula, with its source."""

from functools import partial

from pages.components.display import show, show_tabs
from pages.components.frame import open_page
from weibull_core.views.methods import method_sections

open_page("Methods")
show_tabs({section.title: partial(show, section.items) for section in method_sections()}, "methods view")
