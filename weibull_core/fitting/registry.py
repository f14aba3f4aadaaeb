"""Every estimator, with what pages, reports and the command line say about it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from weibull_core.fitting import (
    censored,
    energy_methods,
    likelihood_methods,
    moment_methods,
    other_laws,
    regression_methods,
)
from weibull_core.fitting.laws import Law
from weibull_core.fitting.sample import Moments, Sample


@dataclass(frozen=True)
class FromMoments:
    """A method that needs only moments, and so also works on summary input."""

    method: Callable[[Moments], Law]

    def __call__(self, sample: Sample) -> Law:
        return self.method(sample.moments)


@dataclass(frozen=True)
class Estimator:
    id: str
    name: str
    fit: Callable[[Sample], Law]
    formulas: tuple[str, ...]  # LaTeX
    source: str
    remark: str
    parameter_count: int = 2
    family: Literal["weibull", "modified", "other"] = "weibull"
    shape_range: tuple[float, float] | None = None  # where an approximation holds
    by_construction: tuple[str, ...] = ()  # errors that the method sets to zero, or approximates doing so
    models_calms: bool = False
    short: str = ""  # the usual letters, which head the wide tables
    other_name: str = ""  # where two names are equally usual
    aliases: tuple[str, ...] = ()  # by which it is also looked for

    @property
    def title(self) -> str:
        return f"{self.name} ({self.other_name})" if self.other_name else self.name

    @property
    def letters(self) -> str:
        return self.short or self.name


_C_FROM_MEAN = r"c=\frac{m_1}{\Gamma(1+1/k)}"
_C_FROM_CUBE = r"c=\left(\frac{m_3}{\Gamma(1+3/k)}\right)^{1/3}"
_C_FROM_POWERS = r"c=\left(\frac{1}{n}\sum v_i^k\right)^{1/k}"
_JUSTUS_K = r"k=(\sigma/m_1)^{-1.086}"
_PLOT_LINE = r"\ln(-\ln(1-F))=k\ln v-k\ln c"
_MEAN, _POWER = ("mean_error",), ("power_density_error",)
_THESIS = 'the thesis chapter "Methods Employed to Estimate Weibull Parameters"'
_ON_CLASSES = "Maximum likelihood on the class counts"

_ESTIMATORS = (
    Estimator(
        "mlm",
        "Maximum likelihood",
        likelihood_methods.maximum_likelihood,
        (r"\frac{\sum v_i^k\ln v_i}{\sum v_i^k}-\frac{1}{n}\sum\ln v_i-\frac{1}{k}=0", _C_FROM_POWERS),
        f"Stevens and Smulders (1979), as given in {_THESIS}",
        "The most precise method where the readings are Weibull and finely recorded. It needs single readings.",
        short="MLM",
        aliases=("MLE", "ML"),
    ),
    Estimator(
        "mmlm",
        "Modified maximum likelihood",
        likelihood_methods.class_likelihood,
        (
            r"\frac{\sum y_j v_j^k\ln v_j}{\sum y_j v_j^k}-\sum y_j\ln v_j-\frac{1}{k}=0",
            r"c=\left(\sum y_j v_j^k\right)^{1/k}",
        ),
        "Seguro and Lambert (2000), as given by Mouradi et al.",
        "Maximum likelihood on class midpoints, weighted by the class shares.",
        short="MMLM",
        aliases=("MML",),
    ),
    Estimator(
        "lsm",
        "Least squares",
        regression_methods.least_squares,
        (_PLOT_LINE, r"F=\frac{\mathrm{rank}-0.3}{n+0.4}"),
        "Parajuli (2021)",
        "A line through all readings; ties take their mean rank. Light winds weigh heavily.",
        short="LSM",
        aliases=("LSQM",),
    ),
    Estimator(
        "lsm_binned",
        "Graphical",
        regression_methods.graphical,
        (_PLOT_LINE,),
        "Mouradi et al.",
        "An unweighted line through the upper edges of the occupied classes with F < 1.",
        short="GM",
    ),
    Estimator(
        "mom",
        "Moments",
        FromMoments(moment_methods.exact_moments),
        (r"\sqrt{\frac{\Gamma(1+2/k)}{\Gamma(1+1/k)^2}-1}=\frac{\sigma}{m_1}", _C_FROM_MEAN),
        "Mouradi et al.; Singhania (2023)",
        "Matches the mean and the standard deviation.",
        by_construction=_MEAN,
        short="MOM",
        aliases=("MM", "Method of moments"),
    ),
    Estimator(
        "mom_approx",
        "Moments, closed form",
        FromMoments(moment_methods.closed_form_moments),
        (r"k=\left(\frac{0.9874}{\sigma/m_1}\right)^{1.0983}", _C_FROM_MEAN),
        "Parajuli (2021)",
        "An approximation of the moment method that needs no iteration.",
        shape_range=(1, 10),
        by_construction=_MEAN,
        short="MOMC",
    ),
    Estimator(
        "em",
        "Empirical (Justus)",
        FromMoments(moment_methods.justus),
        (_JUSTUS_K, _C_FROM_MEAN),
        f"Justus et al. (1978), as given in {_THESIS}",
        "The best-known approximation of the moment method.",
        shape_range=(1, 10),
        by_construction=_MEAN,
        short="EMJ",
        aliases=("SDM", "STDM", "Standard deviation method"),
    ),
    Estimator(
        "pdm",
        "Power density",
        FromMoments(moment_methods.power_density),
        (r"k=1+\frac{3.69}{E^2}", _C_FROM_MEAN),
        "Akdağ and Dinler (2009), as given by Parajuli (2021)",
        "It gives 3.42 where the true k is 4.",
        shape_range=(1, 4.69),
        by_construction=_MEAN,
        short="EPF",
        aliases=("EPFM", "PDM"),
        other_name="energy pattern factor",
    ),
    Estimator(
        "epf_exact",
        "Exact energy pattern factor",
        FromMoments(moment_methods.exact_pattern_factor),
        (r"\frac{\Gamma(1+3/k)}{\Gamma(1+1/k)^3}=E", _C_FROM_MEAN),
        f"Equation 4.15 of {_THESIS}",
        "Matches the mean and the power density. This is the Openwind fit.",
        by_construction=_MEAN + _POWER,
        short="EEPF",
        aliases=("Openwind",),
    ),
    Estimator(
        "mepf",
        "Modified energy pattern factor",
        FromMoments(moment_methods.modified_pattern_factor),
        (
            r"k=\frac{0.5904E^4+2.1514E^3-5.7896E^2+3.2753E-0.2204}{0.9920E^4-0.8005E^3-2.6097E^2+3.6912E-1.2728}",
            _C_FROM_MEAN,
        ),
        f"Table 4.3 of {_THESIS}",
        "A closed form of the exact method. Its rounded coefficients drift by −0.2% at k = 5 and −2.3% at k = 10.",
        shape_range=(1, 15),
        by_construction=_MEAN + _POWER,
        short="MEPF",
    ),
    Estimator(
        "eem",
        "Equivalent energy",
        energy_methods.equivalent_energy,
        (r"\min_k\sum (y_j-x_j)^2", _C_FROM_CUBE),
        "Singhania (2023)",
        "The closest histogram among the Weibulls that have the measured power density.",
        by_construction=_POWER,
        short="EEM",
    ),
    Estimator(
        "cg",
        "Christofferson–Gillette",
        likelihood_methods.christofferson_gillette,
        (r"k=\frac{\pi}{\sqrt{6}\;\sigma_{\ln v}}", _C_FROM_POWERS),
        'Christofferson and Gillette (1987), as "Method 5" of Mouradi et al.',
        "A closed form from the spread of ln v. Light winds weigh heavily.",
        short="CG",
        aliases=("Method 5",),
    ),
    Estimator(
        "mwd",
        "Modified Weibull",
        regression_methods.modified_weibull,
        (r"F=1-\exp(-a\,v^b e^{\lambda v})", r"\ln(-\ln(1-F))=\ln a+b\ln v+\lambda v"),
        "Lai, Xie and Murthy (2003), as used by Suwarno and Zambak (2021)",
        "Least squares, bounded to b ≥ 0 and λ ≥ 0. With λ = 0 it is the plain Weibull.",
        parameter_count=3,
        family="modified",
        short="MWD",
    ),
    Estimator(
        "wasp",
        "WAsP",
        energy_methods.wasp,
        (r"\exp(-(m_1/c)^k)=P(v>m_1)", _C_FROM_CUBE),
        "Troen and Petersen (1989), the European Wind Atlas",
        "Matches the power density and the share above the mean of the non-calm readings. WAsP itself has no calm "
        "share, so give it the k and c for other software.",
        by_construction=_POWER,
        short="WAsP",
        aliases=("Wind atlas",),
    ),
    Estimator(
        "lysen",
        "Empirical (Lysen)",
        FromMoments(moment_methods.lysen),
        (_JUSTUS_K, r"c=m_1\,(0.568+0.433/k)^{-1/k}"),
        "Lysen",
        "The shape of Justus, with a scale that needs no gamma function.",
        shape_range=(1, 10),
        by_construction=_MEAN,
        short="EML",
    ),
    Estimator(
        "lmom",
        "L-moments",
        moment_methods.l_moments,
        (r"k=\frac{-\ln 2}{\ln(1-l_2/l_1)}", _C_FROM_MEAN),
        "Hosking (1990)",
        "Linear in the ordered readings, so outliers pull it less than ordinary moments.",
        by_construction=_MEAN,
        short="LMOM",
    ),
    Estimator(
        "rayleigh",
        "Rayleigh",
        FromMoments(moment_methods.rayleigh),
        ("k=2", _C_FROM_MEAN),
        "The Weibull with k = 2",
        "The one-parameter baseline: what the mean alone tells.",
        parameter_count=1,
        by_construction=_MEAN,
        short="RAY",
    ),
    Estimator(
        "censored",
        "Censored likelihood",
        censored.censored_likelihood,
        (r"\max_{k,c}\;n_0\ln F(v_0)+\sum n_j\ln(F(u_j)-F(l_j))",),
        "Maximum likelihood for interval-censored data",
        "Each reading counts as its recording interval or class, and calms as below the starting speed, so it has "
        "no separate calm share. The method for coarse readings and for instruments that log light wind as 0.",
        models_calms=True,
        short="CML",
    ),
    Estimator(
        "weibull3",
        "Three-parameter Weibull",
        other_laws.shifted_weibull,
        (r"F=1-\exp\left(-\left(\frac{v-\theta}{c}\right)^k\right)",),
        _ON_CLASSES,
        "For sites with few light winds. The location θ is at least 0.",
        parameter_count=3,
        family="other",
    ),
    Estimator(
        "mixture",
        "Two-Weibull mixture",
        other_laws.weibull_mixture,
        (r"F=w\,F(v;k_1,c_1)+(1-w)\,F(v;k_2,c_2)",),
        _ON_CLASSES,
        "For sites with two wind regimes. Each part holds at least 2% and has k between 0.5 and 15.",
        parameter_count=5,
        family="other",
    ),
    Estimator(
        "gamma",
        "Gamma",
        other_laws.gamma,
        (r"f=\frac{v^{\alpha-1}e^{-v/\theta}}{\Gamma(\alpha)\,\theta^{\alpha}}",),
        _ON_CLASSES,
        "A longer upper tail than the Weibull, with shape α and scale θ.",
        family="other",
    ),
    Estimator(
        "lognormal",
        "Lognormal",
        other_laws.lognormal,
        (r"F=\Phi\left(\frac{\ln(v/v_{50})}{\sigma}\right)",),
        _ON_CLASSES,
        "A longer upper tail still, which tends to overstate the power density.",
        family="other",
    ),
)

REGISTRY = {estimator.id: estimator for estimator in _ESTIMATORS}
WEIBULL_ESTIMATORS = tuple(estimator.id for estimator in _ESTIMATORS if estimator.family != "other")
TWO_PARAMETER_ESTIMATORS = tuple(estimator.id for estimator in _ESTIMATORS if estimator.family == "weibull")
OTHER_LAWS = tuple(estimator.id for estimator in _ESTIMATORS if estimator.family == "other")

SYMBOLS = (
    "v is a non-calm speed and n their number. m₁ and m₃ are the means of v and v³, σ is the standard deviation, "
    "and E = m₃/m₁³ is the energy pattern factor. y and x are the observed and modelled shares of the N classes, "
    "and m is the number of parameters."
)
