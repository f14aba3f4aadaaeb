"""The sample sites that come with Windfit."""

from dataclasses import dataclass
from importlib.resources import files

from weibull_core.io.containers import source_of_bytes
from weibull_core.record import Source


@dataclass(frozen=True)
class SampleSite:
    file: str
    credit: str

    def source(self) -> Source:
        return source_of_bytes((files("weibull_core") / "data" / self.file).read_bytes(), self.file)


SAMPLE_SITES = {
    "Sand Point, Alaska (hourly year)": SampleSite(
        "sand-point.csv", "NREL's TMY3 year for Sand Point, Alaska (station 703165), placed in one nominal year."
    ),
    "Tetouan, Morocco (frequency table)": SampleSite(
        "tetouan.csv", "Table 3 of Mouradi, Ouhsaine, Mimet and El Ganaoui: Tetouan, Morocco, 2010–2012."
    ),
    "Synthetic mast (three heights)": SampleSite(
        "synthetic-mast.csv", "Synthetic data, generated with a shear exponent of 0.2. They describe no real site."
    ),
}


def credit_for(source: Source) -> str | None:
    """The credit, if the file is one of the samples."""
    sites = (site for site in SAMPLE_SITES.values() if site.file == source.name)
    return next((site.credit for site in sites if site.source().digest == source.digest), None)
