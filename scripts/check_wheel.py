"""Build the wheel, install it into a new environment, and use it from an empty folder."""

import json
import os
import subprocess
import sys
import sysconfig
import tempfile
import venv
from pathlib import Path

from playwright.sync_api import expect

from scripts.dashboard_driver import ROOT, Visitor, chromium, serve


def main(folder: Path) -> None:
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder, ROOT], check=True, capture_output=True)
    venv.create(folder / "env")
    python, windfit = folder / "env" / "bin" / "python", str(folder / "env" / "bin" / "windfit")
    install = [sys.executable, "-m", "pip", "--python", str(python), "install", "--quiet", "--no-deps"]
    subprocess.run([*install, next(folder.glob("*.whl"))], check=True)
    # The dependencies are borrowed. A path added this way brings none of its own .pth files, so not the checkout.
    (next(folder.glob("env/lib/*/site-packages")) / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    empty = folder / "empty"
    empty.mkdir()

    fit = [windfit, "fit", str(ROOT / "tests" / "data" / "hourly-24.csv"), "--json", "--report", "report.pdf"]
    output = subprocess.run(fit, cwd=empty, env=env, check=True, capture_output=True).stdout
    assert json.loads(output)["input"]["n_valid"] == 24
    assert (empty / "report.pdf").read_bytes().startswith(b"%PDF")
    with chromium() as browser, serve([windfit, "app"], empty, env) as server:
        visitor = Visitor(browser, server.url)
        expect(visitor.main).to_contain_text("sand-point.csv")
        expect(visitor.main).to_contain_text("1GB per file")  # set in .streamlit/config.toml
        visitor.go("Energy")
        expect(visitor.main).to_contain_text("IEA 3.4 MW")
    print("The wheel works.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
