"""Speed units, as factors to m/s, and the length of a year."""

HOURS_PER_YEAR = 8760

KNOT = 1852 / 3600
MPH = 0.44704
KMH = 1 / 3.6

SPEED_UNITS = {
    "m/s": 1.0,
    "km/h": KMH,
    "knots": KNOT,
    "mph": MPH,
    "0.1 m/s": 0.1,
    "0.1 knots": KNOT / 10,
    "cm/s": 0.01,
    "ft/s": 0.3048,
}
USUAL_UNITS = ("m/s", "km/h", "knots", "mph")
