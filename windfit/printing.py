"""Tables on standard output."""

from weibull_core.render.files import item_file
from weibull_core.views.model import Table


def print_csv(table: Table) -> None:
    print(item_file(table, "csv").decode("utf-8-sig").replace("\r\n", "\n"), end="", flush=True)
