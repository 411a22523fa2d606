"""Where typical figures come from. Each is a line of a card's notes, so a released one stays."""

from compute.messages import gettext_noop as _

MASK_D = _("Spurious emissions: 50 + 10 lg P, from 47 CFR 90.210, mask D, at second hand.")
ADJACENT_POWER = _(
    "Out-of-band emissions: −60 dBc in the adjacent channel, from Russian order 3 of 2010."
)
M_478 = _("Selectivity: from ITU-R M.478-5, at second hand.")
DR3000 = _("Intermodulation and spurious channels: the Motorola DR3000's data, at second hand.")
TETRA_RULES = _("Spurious emissions: −36 dBm, from Russian order 132 of 2009.")
DIMETRA = _("Protection ratio and selectivity: the Motorola Dimetra MTS manual, table 14-9.")
FM_RULES = _("Mask from 30 dB, out-of-band and spurious emissions: 47 CFR 73.317.")
GPS = _("Sensitivity: the least L1 C/A level of the GPS interface specification, at second hand.")
LTE_SENSITIVITY = _("Sensitivity: 3GPP TS 36.104, table 7.2.1-1, for a wide area.")
LTE_LIMITS = _(
    "Blocking and intermodulation: −43 and −52 dBm at 6 dB of loss, from 3GPP TS 36.104, "
    "restated for 3 dB."
)
LTE_SPURIOUS = _("Spurious emissions: −30 dBm, category B of 3GPP TS 36.104, 6.6.4.1.")
LIKE_LTE = _("Blocking and intermodulation: taken to be at the levels of LTE.")
OTHERS_ESTIMATED = _("Every other figure is an estimate.")
ALL_ESTIMATED = _("Every figure is an estimate.")
