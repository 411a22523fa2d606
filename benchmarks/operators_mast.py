"""A mast of three mobile operators, as the table that they would send."""

import math

_HEADING = (
    "Name,Owner,Tx frequency MHz,Rx frequency MHz,Emission,Power,Antenna,x m,y m,Height m,Azimuth,"
    "Downtilt,Gain dBi,Horizontal beamwidth,Vertical beamwidth,Feeder loss dB"
)
# By carrier: the first operator's downlink, the step to the next operator's, and the step to the
# uplink, all in MHz; the emission, the watts, and the sector's antenna that sends it.
_CARRIERS = {
    "N700": (763, 10, -55, "10M0W7D", 40, "low"),
    "L800": (796, 10, 41, "10M0W7D", 40, "low"),
    "L900": (927.5, 11.6, -45, "5M00W7D", 40, "low"),
    "U900": (932.5, 11.6, -45, "5M00G7W", 20, "low"),
    "L1800": (1815, 25, -95, "20M0W7D", 80, "high"),
    "N1800": (1827.5, 25, -95, "5M00W7D", 20, "high"),
    "L2100": (2117.5, 20, -190, "15M0W7D", 60, "high"),
    "U2100": (2127.5, 20, -190, "5M00G7W", 20, "high"),
    "L2600": (2630, 20, -120, "20M0W7D", 80, "high"),
    "N3500": (3450, 130, 0, "100MW7D", 200, "active"),
    "N3600": (3515, 130, 0, "30M0W7D", 60, "active"),
}
# By antenna: its height above the operator's platform, and its gain.
_ANTENNAS = {"low": (0, 15), "high": (0.8, 18), "active": (2, 24)}
_LINK = "Link,Operator 1,18195,19205,28M0D7W,0.1 W,Dish,0,1.5,25,10,0,38,2,2,0.5"


def operators_table() -> str:
    """100 wide carriers: eleven in each of nine sectors, and a microwave link."""
    rows = [
        _row(operator, sector, carrier)
        for operator in range(3)
        for sector in range(3)
        for carrier in _CARRIERS
    ]
    return "\n".join([_HEADING, *rows, _LINK])


def _row(operator: int, sector: int, carrier: str) -> str:
    first_mhz, step_mhz, duplex_mhz, emission, power_w, antenna = _CARRIERS[carrier]
    above_m, gain_dbi = _ANTENNAS[antenna]
    downlink_mhz, azimuth_deg = first_mhz + operator * step_mhz, 120 * sector + 10 * operator
    # The two panels of a sector stand side by side.
    around = math.radians(azimuth_deg + (25 if antenna == "high" else 0))
    name = f"O{operator + 1} S{sector + 1}"
    return (
        f"{name} {carrier},Operator {operator + 1},{downlink_mhz:g},{downlink_mhz + duplex_mhz:g},"
        f"{emission},{power_w} W,{name} {antenna},{1.5 * math.sin(around):.2f},"
        f"{1.5 * math.cos(around):.2f},{30 + 5 * operator + above_m},{azimuth_deg},"
        f"4,{gain_dbi},65,7,0.5"
    )
