"""Change the settings, and correct how the data are read."""

from dataclasses import replace

from weibull_core.actions.outcomes import dismiss, refusable, refused
from weibull_core.air import density_of_air
from weibull_core.errors import WindfitError
from weibull_core.notices import Remedy
from weibull_core.record import Record
from weibull_core.study.recommended import with_recommended
from weibull_core.study.settings import DEFAULTS, SHARED
from weibull_core.workspace.model import AS_MEASURED, Refusal, Site, Values, Workspace, checked, settings_from

_OF_THE_AIR = ("density", "elevation", "air_state")
_OF_THE_PROFILE = ("shear", "roughness")
_FOR_ANY_KIND = ("height", *_OF_THE_PROFILE, *_OF_THE_AIR, "site_name", "notes")


@refusable("The settings stay as they were.")
def change(
    workspace: Workspace, changes: Values, for_all: bool = False, corrections: Values | None = None
) -> Workspace:
    """A site's own settings, and `corrections` of the reader, go to the site that is shown or to all."""
    shared = checked({**workspace.shared, **{name: changes[name] for name in changes if name in SHARED}})
    own = {name: value for name, value in changes.items() if name not in SHARED}
    sites = list(workspace.sites)
    for index in range(len(sites)) if for_all else [workspace.shown]:
        sites[index] = _changed(corrected(sites[index], corrections or {}), own, workspace.shared_in_force)
    return replace(workspace, sites=tuple(sites), shared=shared)


def _changed(site: Site, changes: Values, shared: Values) -> Site:
    if not changes:
        return site
    own = dict(site.own)
    if changes.keys() & _OF_THE_AIR:  # each is another way to give the density
        own |= dict.fromkeys(_OF_THE_AIR)
    if changes.keys() & _OF_THE_PROFILE:
        own |= dict.fromkeys(_OF_THE_PROFILE) | {
            "shear": AS_MEASURED["shear"] if changes.get("roughness") is None else None
        }
    own |= changes
    touched = {name for name in own if own[name] != site.own.get(name)}
    if state := changes.get("air_state"):
        own["density"] = density_of_air(*state)
    if changes.get("height"):
        site = _with_its_cup_named(site, shared)
    return replace(
        site, own=checked(own), undo={name: value for name, value in site.undo.items() if name not in touched}
    )


def _with_its_cup_named(site: Site, shared: Values) -> Site:
    """A typed height is that of the cup in use, which the hub may have chosen."""
    if not isinstance(site.data.outcome(), Record):
        return site
    in_use = site.data.record_for(settings_from({**shared, **site.own})).column
    if in_use == site.data.first_choice.column:
        return site
    return replace(site, data=site.data.corrected({"column": in_use}))


def corrected(site: Site, corrections: Values) -> Site:
    """A typed height stays with the columns that it was typed for."""
    if (data := site.data.corrected(corrections)) is site.data:
        return site
    before, after, own, aside = site.data.outcome(), data.outcome(), dict(site.own), dict(site.heights_aside)
    if isinstance(before, Record) and isinstance(after, Record):
        if before.kind != after.kind:
            own = {name: value for name, value in own.items() if name in _FOR_ANY_KIND}
        stated, now_stated = site.data.first_choice.height, data.first_choice.height
        if stated != now_stated:
            aside |= {stated: own.pop("height")} if "height" in own else {}
            own |= {"height": aside.pop(now_stated)} if now_stated in aside else {}
    return replace(site, data=data, own=own, heights_aside=aside)


def correct(workspace: Workspace, corrections: Values) -> Workspace:
    """Read the site that is shown with other options."""
    return with_site_tried(workspace, workspace.shown, corrected(workspace.site, corrections))


def with_site_tried(workspace: Workspace, index: int, site: Site) -> Workspace:
    """It is shown in that place. If it has no fit, it is refused and can be corrected further."""
    tried = replace(dismiss(workspace).with_site(index, site), shown=index)
    try:
        _ = tried.analysis
    except WindfitError as failure:
        return refused(workspace, Refusal(f"{site.data.name} cannot be used.", str(failure), site, index))
    return tried


def apply_remedy(workspace: Workspace, remedy: Remedy) -> Workspace:
    corrections = {name: value for name, value in remedy.items() if name not in DEFAULTS}
    changes = {name: None if name == "reference" else value for name, value in remedy.items() if name in DEFAULTS}
    return _undoable(workspace, change(workspace, changes, corrections=corrections))


def recommend(workspace: Workspace) -> Workspace:
    before = workspace.analysis.settings
    after = with_recommended(workspace.analysis).settings
    changes = {name: getattr(after, name) for name in DEFAULTS if getattr(after, name) != getattr(before, name)}
    return _undoable(workspace, change(workspace, changes))


def _undoable(before: Workspace, after: Workspace) -> Workspace:
    then, now = before.site.own, after.site.own
    changed = {name: then.get(name) for name in {*then, *now} if then.get(name) != now.get(name)}
    return after.with_site(after.shown, replace(after.site, undo={**changed, **before.site.undo}))


@refusable("The remedies cannot be undone.")
def undo_remedies(workspace: Workspace) -> Workspace:
    site = workspace.site
    return workspace.with_site(workspace.shown, replace(site, own=checked({**site.own, **site.undo}), undo={}))
