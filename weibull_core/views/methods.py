"""The formulas, drawn from the registries."""

from collections.abc import Collection, Sequence

from weibull_core.fitting.measures import MEASURES
from weibull_core.fitting.registry import OTHER_LAWS, REGISTRY, SYMBOLS, WEIBULL_ESTIMATORS, Estimator
from weibull_core.views.model import Method, Section

_SITE_METHODS = (
    Method(
        "The Weibull law",
        (r"F(v)=1-\exp\left(-(v/c)^k\right)",),
        "Every estimator but the censored one fits the non-calm readings. The site is calm for a share p₀ of the "
        "time and follows the law for the rest.",
    ),
    Method(
        "Mean and power density",
        (r"\bar{v}=(1-p_0)\,c\,\Gamma(1+1/k)", r"P=(1-p_0)\,\frac{1}{2}\rho\,c^3\,\Gamma(1+3/k)"),
        "Both include the calms, as the measured values do. The Betz-limited figure is 16/27 of P.",
    ),
    Method(
        "Most frequent and most energetic speed",
        (r"v_f=c\,(1-1/k)^{1/k}", r"v_e=c\,(1+2/k)^{1/k}"),
        "The most frequent speed is 0 for k ≤ 1.",
    ),
    Method(
        "k and c for other software",
        (r"c\,\Gamma(1+1/k)=\bar{v}", r"\frac{1}{2}\rho\,c^3\,\Gamma(1+3/k)=P"),
        "Programs that take only k and c know no calm share. This pair has the measured mean and power density, "
        "calms included.",
    ),
    Method(
        "Month weights",
        (r"w_m=d_m/n_m",),
        "A reading in calendar month m weighs that month's days over its readings in all years.",
    ),
    Method(
        "Height",
        (r"v_2=v_1\,(z_2/z_1)^{\alpha}", r"v_2=v_1\,\frac{\ln(z_2/z_0)}{\ln(z_1/z_0)}"),
        "The power law, or the log law with a roughness length z₀. Fits are made and scored at the measured height. "
        "The factor multiplies c and leaves k as it is.",
    ),
    Method(
        "Air density",
        (
            r"\rho=1.225\,(1-2.25577\cdot 10^{-5}\,z)^{4.2559}",
            r"\rho=\frac{1}{T}\left(\frac{p}{287.05}-\phi\,p_v\left(\frac{1}{287.05}-\frac{1}{461.5}\right)\right)",
        ),
        "The standard atmosphere at an elevation of z m, or from the station pressure p in Pa and the temperature T "
        "in K, with any relative humidity φ and pᵥ = 0.0000205 exp(0.0631846 T) (IEC 61400-12-1). A file's densities "
        "are weighted by v³.",
    ),
    Method(
        "Turbine energy",
        (r"E=8760\,\mathrm{h}\cdot(1-p_0)\int P_t(v)\,f(v)\,dv",),
        "A pitched turbine's curve is read at v (ρ/1.225)^⅓; a stalled or furled one's power is multiplied by ρ/1.225.",
    ),
    Method(
        "Long-term weights",
        (r"w\leftarrow w\,p_{\mathrm{all\ years}}/p_{\mathrm{campaign}}",),
        "The site's readings are weighted until the reference, during the campaign, has the shares p of all its whole "
        "years in each of 12 speed classes and 12 sectors.",
    ),
    Method(
        "Net energy",
        (r"P_{50}=E\prod (1-l_i)", r"P_{90}=P_{50}\,(1-\sqrt{g^2+(1.282\,\sigma)^2})"),
        "g is the share of energy that is lost when every speed is 1.282 standard deviations lower. The uncertainties "
        "of speed add in squares, with the year-to-year variability divided by the root of the years of operation. "
        "Those of energy add in squares too, to σ.",
    ),
    Method(
        "Turbulence",
        (r"I=\sigma_v/v", r"I_{\mathrm{IEC}}=I_{\mathrm{ref}}\,(0.75+5.6/v)"),
        "The representative intensity is the mean plus 1.28 sd. The curves have 0.18 (A+), 0.16 (A), 0.14 (B) and "
        "0.12 (C) for their reference.",
    ),
    Method(
        "The 50-year wind",
        (r"m+2.592\,s", r"\sqrt{u^2+A\ln(50\lambda)}", r"c\,(-\ln(1-0.98^{1/n}))^{1/k}"),
        "From ten years, the mean m and sd s of the yearly maxima. With a long reference, that value of "
        "the reference times the ratio of the two records' storm peaks. From half a year, λ = 20 storms for each "
        "year covered, whose "
        "squared peaks exceed u² by A on average. Otherwise the Weibull, with n = 23,037 independent readings a year.",
    ),
    Method(
        "Wind power class",
        (),
        "Classes 1 to 6 end at 100, 150, 200, 250, 300 and 400 W/m² at 10 m, and at 200, 300, 400, 500, 600 and "
        "800 W/m² at 50 m. The measured power density is taken to whichever height is nearer the hub.",
    ),
)
_ONLY_FOR = {
    "certainty": ("Other laws",),
    "long-term": ("Long-term weights",),
    "energy": ("Net energy",),
    "site": ("Turbulence", "The 50-year wind"),
}


def method_sections(estimators: Sequence[str] = WEIBULL_ESTIMATORS) -> list[Section]:
    measures = [Method(measure.name, (measure.formula,), measure.help) for measure in MEASURES.values()]
    return [
        Section("Estimators", [SYMBOLS, *(_method(REGISTRY[key]) for key in estimators)]),
        Section("Other laws", [_method(REGISTRY[key]) for key in OTHER_LAWS]),
        Section("Measures of fit", [SYMBOLS, *measures]),
        Section("Site quantities", _SITE_METHODS),
    ]


def formula_sections(estimators: Sequence[str], of_report: Collection[str] = ()) -> list[Section]:
    """Those that a report with these sections draws on."""
    unused = {name for section, names in _ONLY_FOR.items() if section not in of_report for name in names}
    return [
        Section(
            f"Formulas: {one.title.lower()}", [i for i in one.items if not (isinstance(i, Method) and i.name in unused)]
        )
        for one in method_sections(estimators)
        if one.title not in unused
    ]


def _method(estimator: Estimator) -> Method:
    valid = " It holds for k from {:g} to {:g}.".format(*estimator.shape_range) if estimator.shape_range else ""
    known_as = ", ".join(filter(None, (estimator.short, *estimator.aliases, f"id {estimator.id}")))
    return Method(f"{estimator.title}: {known_as}", estimator.formulas, estimator.remark + valid, estimator.source)
