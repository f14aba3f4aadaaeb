"""Rebuild the power curves in weibull_core/data, and list those that fail a check.

pip download --no-deps turbine-models==0.2.2 windpowerlib==0.2.2
python scripts/make_turbines.py turbine_models-*.whl windpowerlib-*.whl
"""

import json
import re
import sys
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

Entry = dict[str, Any]

DATA = Path(__file__).resolve().parents[1] / "weibull_core" / "data"
STANDARD_DENSITY, BETZ_LIMIT = 1.225, 16 / 27  # weibull_core cannot be imported without these files
RATED_RANGE = (0.95, 1.1)  # of the highest power, over the rated one
LARGEST_SMALL = 100  # kW; a small turbine is rated at 11 m/s, and may give more above it
REFERENCES = {  # id: file, name, rated power [kW], whether pitched
    "bergey-8.9kw": ("Distributed/BergeyExcel10_8.9kW_7", "Bergey Excel 10 (8.9 kW)", 8.9, False),
    "nps-95kw": ("Distributed/NPS100C-24_95kW_24.4", "NPS 100C-24 (95 kW)", 95, False),
    "ewt-900kw": ("Distributed/EWT_DW54_900kW_54", "EWT DW54 (900 kW)", 900, True),
    "iea-3.4mw": ("Onshore/IEA_Reference_3.4MW_130", "IEA 3.4 MW reference turbine", 3370, True),
    "nrel-5mw": ("Offshore/NREL_Reference_5MW_126", "NREL 5 MW reference turbine", 5000, True),
    "iea-15mw": ("Offshore/IEA_Reference_15MW_240", "IEA 15 MW reference turbine", 15000, True),
}
PRODUCTS = {  # file: name. The package's other files are research designs
    "Distributed/BergeyExcel15_15.6kW_9.6": "Bergey Excel 15",
    "Distributed/Bestwind30_27.2kW_13.1": "Bestwind 30",
    "Distributed/CF10A_10kW_11.15": "CF10A",
    "Distributed/CF11A_11kW_11.15": "CF11A",
    "Distributed/CF11_11kW_9.36": "CF11",
    "Distributed/CF15_15kW_11.15": "CF15",
    "Distributed/CF20_20kW_13.1": "CF20",
    "Distributed/EWT_DW52_900kW_51.5": "EWT DW52",
    "Distributed/EWT_DW54X_1MW_54.1": "EWT DW54X",
    "Distributed/EWT_DW58_1MW_58": "EWT DW58",
    "Distributed/EWT_DW61_1MW_60.9": "EWT DW61",
    "Distributed/EntegrityEW50_50kW_15": "Entegrity EW50",
    "Distributed/FortisMontana_3.31kW_5.04": "Fortis Montana",
    "Distributed/GhrepowerFD21-50_61.2kW_21.5": "Ghrepower FD21-50",
    "Distributed/Jacobs31-20_12kW_9.45": "Jacobs 31-20",
    "Distributed/Kestrele400nb_2.5kW_4": "Kestrel e400nb",
    "Distributed/NPS100B-21_100kW_20.7": "NPS 100B-21",
    "Distributed/NPS100B-24_95kW_23.6": "NPS 100B-24",
    "Distributed/NPS100C-21_100kW_20.7": "NPS 100C-21",
    "Distributed/NPS100C-27_90kW_27.4": "NPS 100C-27",
    "Distributed/NPS100C-28_90kW_27.6": "NPS 100C-27.6",
    "Distributed/NPS100C-28_90kW_28": "NPS 100C-28",
    "Distributed/NPS60C-24_60kW_24.4": "NPS 60C-24",
    "Distributed/PikaT701_1.5kW_3": "Pika T701",
    "Distributed/SD6_5.2kW_5.5": "SD6",
    "Distributed/SWIFT_1kW_2.1": "SWIFT",
    "Distributed/Skystream3.7_2.1kW_3.7": "Skystream 3.7",
    "Distributed/VestasV27_225kW_27": "Vestas V27",
    "Distributed/VestasV29_225kW_29": "Vestas V29",
    "Onshore/DOE_GE_1.5MW_77": "GE 1.5 MW",
    "Onshore/VestasV47_660kW_47": "Vestas V47",
    "Onshore/VestasV82_1.65MW_82": "Vestas V82",
}
FROM_NREL = {
    "credit": "NREL's turbine-models package, version 0.2.2. Copyright (c) 2020, Alliance for Sustainable Energy, LLC",
    "licence": "BSD 3-Clause; its text is in CREDITS.md",
}
FROM_OEP = {
    "credit": "© Reiner Lemoine Institut: the Open Energy Platform's wind turbine library, as in windpowerlib 0.2.2",
    "licence": "Open Database License (ODbL) 1.0, https://opendatacommons.org/licenses/odbl/1-0/",
}


def of_turbine_models(wheel: zipfile.ZipFile, file: str) -> Entry:
    text = wheel.read(f"turbine_models/specs/{file}.yaml").decode()
    facts = {key: value.strip(" '\"\r") for key, value in re.findall(r"(?m)^(\w+):([^#\n]*)", text)}
    curve = pd.read_csv(wheel.open(f"turbine_models/data/{file}.csv")).iloc[:, :2].dropna().round(3)
    speeds, powers = curve.to_numpy(dtype=float).T.tolist()
    control, rated = _control(facts.get("control", "").lower()), float(facts["rated_power"])
    return {
        "rated_power": rated,
        "rotor_diameter": float(facts["rotor_diameter"]),
        "control": control,
        "is_pitched": control in ("pitch", "active stall") if control else rated > LARGEST_SMALL,
        "cut_out": float(facts["cut_out_wind_speed"]) if facts.get("cut_out_wind_speed") else None,
        "speeds": speeds,
        "powers": powers,
    }


def _control(text: str) -> str | None:
    return next((name for name in ("active stall", "passive pitch", "furling", "stall", "pitch") if name in text), None)


def references(wheel: zipfile.ZipFile) -> dict[str, Entry]:
    entries = {}
    for key, (file, name, rated_power, is_pitched) in REFERENCES.items():
        own = {"name": name, "rated_power": rated_power, "is_pitched": is_pitched, "cut_out": None}
        entries[key] = own | of_turbine_models(wheel, file) | own
    return entries


def products(wheel: zipfile.ZipFile) -> dict[str, Entry]:
    return {name: {"name": name} | of_turbine_models(wheel, file) for file, name in PRODUCTS.items()}


def open_energy_platform(wheel: zipfile.ZipFile) -> dict[str, Entry]:
    curves, facts = (
        pd.read_csv(wheel.open(f"windpowerlib/oedb/{name}.csv"), index_col=0)
        for name in ("power_curves", "turbine_data")
    )
    return {
        model: {
            "name": f"{facts.manufacturer[model].split('/')[0]} {model}",
            "rated_power": float(facts.nominal_power[model]) / 1000,
            "rotor_diameter": float(facts.rotor_diameter[model]),
            "speeds": watts.dropna().index.astype(float).tolist(),
            "powers": (watts.dropna() / 1000).round(3).tolist(),
        }
        for model, watts in curves.iterrows()
    }


def fault_of(entry: Entry) -> str | None:
    speeds, powers = np.array(entry["speeds"]), np.array(entry["powers"])
    if (np.diff(speeds) <= 0).any():
        return "Its speeds do not rise."
    in_wind = STANDARD_DENSITY / 2 * np.pi * entry["rotor_diameter"] ** 2 / 4 * speeds[speeds > 0] ** 3 / 1000
    if (coefficient := (powers[speeds > 0] / in_wind).max()) > BETZ_LIMIT:
        return f"Its power coefficient of {coefficient:.2f} beats the Betz limit."
    peak = powers.max() / entry["rated_power"]
    if peak < RATED_RANGE[0] or (peak > RATED_RANGE[1] and entry["rated_power"] > LARGEST_SMALL):
        return f"Its highest power is {peak:.0%} of the rated power."
    return None


def write(file: str, origin: dict[str, str], entries: dict[str, Entry]) -> None:
    left_out = {key: fault for key, entry in entries.items() if (fault := fault_of(entry))}
    lines = [
        f"  {json.dumps(key)}: {json.dumps({name: value for name, value in entry.items() if value is not None})}"
        for key, entry in entries.items()
        if key not in left_out
    ]
    head = json.dumps(origin | {"left_out": left_out}, indent=1).removesuffix("\n}")
    (DATA / file).write_text(head + ',\n "turbines": {\n' + ",\n".join(lines) + "\n }\n}\n", encoding="utf-8")
    print(f"{file}: {len(lines)} turbines", *(f"  left out {key}: {why}" for key, why in left_out.items()), sep="\n")


if __name__ == "__main__":
    turbine_models, windpowerlib = map(zipfile.ZipFile, sys.argv[1:3])
    write("turbines.json", FROM_NREL, references(turbine_models))
    write("turbines-nrel.json", FROM_NREL, products(turbine_models))
    write("turbines-oep.json", FROM_OEP, open_energy_platform(windpowerlib))
