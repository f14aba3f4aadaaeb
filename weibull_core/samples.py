"""The sample sites that come with Windfit."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from weibull_core.io.containers.unpacking import source_of_bytes
from weibull_core.record import Source


@dataclass(frozen=True)
class SampleSite:
    file: str
    credit: str
    reference: str | None = None

    def source(self) -> Source:
        return _load(self.file)

    def reference_source(self) -> Source | None:
        return _load(self.reference) if self.reference else None

    def is_source_of(self, source: Source | None) -> bool:
        return bool(source and source.name == self.file and source == self.source())


@cache
def _load(file: str) -> Source:
    return source_of_bytes((files("weibull_core") / "data" / file).read_bytes(), file, is_file=False)


SAMPLE_SITES = {
    "Sand Point, Alaska (hourly year)": SampleSite(
        "sand-point.csv", "NREL's TMY3 year for Sand Point, Alaska (station 703165), placed in one nominal year."
    ),
    "Demonstration mast and reference": SampleSite(
        "mast.csv.gz", "BrightWind's demonstration mast, with NASA's MERRA-2 as its reference.", "mast-merra2.csv.gz"
    ),
    "Tetouan, Morocco (frequency table)": SampleSite(
        "tetouan.csv", "Table 3 of Mouradi, Ouhsaine, Mimet and El Ganaoui: Tetouan, Morocco, 2010–2012."
    ),
    "Synthetic mast (three heights)": SampleSite(
        "synthetic-mast.csv", "Synthetic data, generated with a shear exponent of 0.2. They describe no real site."
    ),
}


def credit_for(source: Source | None) -> str | None:
    """The credit, if the file is one of the samples."""
    return next((site.credit for site in SAMPLE_SITES.values() if site.is_source_of(source)), None)
