"""Where the shear or the density in use is not the one that the file measures."""

from dataclasses import replace

from weibull_core.air import STANDARD_DENSITY
from weibull_core.climate.density import MeasuredAir
from weibull_core.climate.scaling import DEFAULT_SHEAR, Site
from weibull_core.climate.shear import TERRAINS, USUAL_EXPONENTS
from weibull_core.energy.library import reference_turbines
from weibull_core.energy.turbines import USUAL_CUT_OUT, Turbine
from weibull_core.errors import listed
from weibull_core.levels import is_same_level
from weibull_core.notices import Effect, Notice, signed
from weibull_core.study.analysis import Analysis
from weibull_core.study.measured import measured_air, measured_shear
from weibull_core.study.settings import DENSITY_FROM_FILE, MEASURED_SHEAR

TERRAIN_OF_THE_CUP = (
    "The terrain is that around the cup: rougher ground slows the wind there, and so gives more above it. "
    "The figures hold where the wind was measured, not at a more sheltered place."
)
WELL_KNOWN = 0.9  # of the readings
SMALL_ENERGY = 1.0  # percent


def shear_notices(analysis: Analysis) -> list[Notice]:
    return [*_not_as_measured(analysis), *_unusual(analysis)]


def bounded_shear(analysis: Analysis) -> float:
    """The nearest usual exponent, if the hub is above every cup. Otherwise the one in use."""
    site, shear = analysis.site, measured_shear(analysis.study)
    top = max([site.measured_height, *(shear.heights if shear else ())])
    if not site.hub_height or site.hub_height < top or is_same_level(site.hub_height, top):
        return site.shear
    return min(max(site.shear, USUAL_EXPONENTS[0]), USUAL_EXPONENTS[1])


def _unusual(analysis: Analysis) -> list[Notice]:
    if (bound := bounded_shear(analysis)) == (site := analysis.site).shear:
        return []
    effect = Effect.of_factor(replace(site, shear=bound).factor / site.factor)
    cause = "just above trees or buildings" if site.shear > bound else "over a crest, or from a faulty cup"
    message = (
        f"A shear exponent of {site.shear:.2f} is carried above the top cup to {site.hub_height:g} m. Such a profile "
        f"arises {cause}, and seldom holds higher up. An exponent of {bound:g} would change {effect}."
    )
    return [Notice("shear_unusual", message, effect.is_small, "unusual shear", effect, {"shear": bound})]


def _not_as_measured(analysis: Analysis) -> list[Notice]:
    site = analysis.site
    if not site.hub_height or site.hub_height == site.measured_height or not (measured := analysis.file_shear):
        return []
    if site.shear == measured.exponent:
        return []
    effect = Effect.of_factor(replace(site, shear=measured.exponent).factor / site.factor)
    found = "the file measures {:.3f} between {:g} and {:g} m".format(measured.exponent, *measured.heights)
    in_use = f"The shear exponent of {site.shear:.3g}"
    return [_contradicted("shear", in_use, site.shear == DEFAULT_SHEAR, found, effect, MEASURED_SHEAR)]


def is_by_terrain(analysis: Analysis) -> bool:
    return analysis.settings.roughness is not None or analysis.settings.shear in TERRAINS.values()


def terrain_notices(analysis: Analysis) -> list[Notice]:
    is_carried = analysis.site.factor != 1 and not analysis.file_shear
    return (
        [Notice("terrain_of_the_cup", TERRAIN_OF_THE_CUP, minor=True)] if is_carried and is_by_terrain(analysis) else []
    )


def density_notices(analysis: Analysis) -> list[Notice]:
    study, site, settings = analysis.study, analysis.site, analysis.settings
    if not (air := measured_air(study)):
        return []
    density = air.density_at(site.hub_height)
    if settings.density == DENSITY_FROM_FILE and settings.elevation is None:
        return [_from_file(analysis, air)]
    found = f"the file gives {density:.3f}"
    in_use = f"The air density of {site.density:.3f} kg/m³"
    is_default = site.density == STANDARD_DENSITY and settings.elevation is None
    effect = Effect(0.0, 100 * (density / site.density - 1))
    return [_contradicted("density", in_use, is_default, found, effect, DENSITY_FROM_FILE)]


def _contradicted(name: str, in_use: str, is_default: bool, found: str, effect: Effect, remedy: str) -> Notice:
    """A value that the user set is their decision, so it gets only a note."""
    message = f"{in_use} is {'assumed' if is_default else 'as set'}, but {found}. That would change {effect}."
    code = f"{name}_assumed" if is_default else f"{name}_overridden"
    return Notice(code, message, effect.is_small or not is_default, f"{name} not as measured", effect, {name: remedy})


def _from_file(analysis: Analysis, air: MeasuredAir) -> Notice:
    columns = listed(air.columns)
    known = f", known for {air.share:.0%} of the readings" if air.share < 0.995 else ""
    carried = ", and is carried up to the hub" if analysis.site.hub_height else ""
    message = (
        f"The air density from {columns} is {air.by_energy:.3f} kg/m³, weighted by the wind's energy{known}{carried}."
    )
    return Notice("density_from_file", message, minor=air.share > WELL_KNOWN)


def reaches_the_ground(turbine: Turbine, site: Site) -> bool:
    return bool(turbine.rotor_diameter and site.result_height and turbine.rotor_diameter / 2 >= site.result_height)


def gain_to_usual_cut_out(analysis: Analysis, turbine: Turbine) -> float:
    """In percent of the yield, if the curve's last power were held."""
    curve = turbine.at_density(analysis.site.density)
    now, held = (analysis.gross_yield(each).annual_energy for each in (curve, curve.held_to(USUAL_CUT_OUT)))
    return 100 * (held / now - 1) if now else 0.0


def _sized_cut_out(notice: Notice, analysis: Analysis) -> Notice:
    gain = gain_to_usual_cut_out(analysis, analysis.turbine)
    message = f"{notice.message} Running on to {USUAL_CUT_OUT:g} m/s would change the energy by {signed(gain)}."
    return replace(notice, message=message, minor=gain < SMALL_ENERGY, effect=Effect(0.0, 0.0, gain))


def turbine_notices(analysis: Analysis) -> list[Notice]:
    """A reference turbine is only a yardstick, which serves at any height."""
    turbine, site = analysis.turbine, analysis.site
    own = [_sized_cut_out(one, analysis) if one.code == "cut_out_assumed" else one for one in turbine.notices]
    if turbine.id in reference_turbines() or not reaches_the_ground(turbine, site):
        return own
    message = (
        f"The {turbine.rotor_diameter:g} m rotor of the {turbine.name} would reach the ground from "
        f"{site.result_height:g} m. Set the hub height that it would have."
    )
    return [Notice("hub_too_low", message), *own]
