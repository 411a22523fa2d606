"""Pattern files to the site file's `pattern`."""

import re
from collections.abc import Sequence
from typing import NotRequired, TypedDict, cast

from compute.messages import InputError, Message, Refusal, Translate
from compute.sitefile.models import Antenna
from compute.sitefile.reading import faults_in, input_error
from compute.text import code_page_notes, decode_text, is_in_code_page
from core.file_formats import format_of, not_read
from core.uploads import Upload, check_sizes, in_utf8, naming
from equipment.importing.patterns import atoll, msi, nsma, splat
from equipment.importing.patterns.completion import whole_pattern
from equipment.importing.patterns.cuts import Cuts, words_of
from equipment.importing.patterns.radio_mobile import read_radio_mobile

MAX_PATTERN_BYTES = 2**20
_COMMENT = re.compile(r"^;.*|; ?[^\W\d].*")
_NOT_READ = {
    "NEC": r"NUMERICAL ELECTROMAGNETICS CODE|^GW[ \t,]+\d",
    "EDX": r"\A'[^'\n]*'[ ,]+[-\d.]+[ ,]+[12]\b",
    "CST": r"\A// CST Farfield",
    "FEKO": r"\A##File Type: Far field",
    "GRASP": r"\A.*Field data in cuts",
    "Touchstone": r"(?i:^# *[kMG]?Hz +S )",
}
_SAVE_AS = Message("save the pattern as MSI/Planet or NSMA text")


class PatternFile(TypedDict):
    format: str
    pattern: dict[str, list[list[float]]]
    warnings: list[str]
    name: NotRequired[str]
    maker: NotRequired[str]
    gain_dbi: NotRequired[float]
    frequency_mhz: NotRequired[float]
    azimuth_deg: NotRequired[float]


def read_pattern(
    files: Sequence[Upload], translate: Translate = str, encoding: str | None = None
) -> PatternFile:
    """One file, or SPLAT's pair. The content tells the format. Raises InputError."""
    check_sizes(files, MAX_PATTERN_BYTES)
    whole = Cuts()
    for name, content in in_utf8(files, encoding):
        with naming(name):
            format_name, cuts = _read_file(content)
            if (whole.horizontal and cuts.horizontal) or (whole.vertical and cuts.vertical):
                raise Refusal(Message("give one pattern file, or one .az with one .el"))
        whole.horizontal += cuts.horizontal
        whole.vertical += cuts.vertical
        whole.stated |= cuts.stated
        whole.warnings += cuts.warnings
    pattern = whole_pattern(whole)
    antenna = {"id": "-", "pattern": pattern, "gain_dbi": whole.stated.get("gain_dbi")}
    if faults := faults_in(Antenna, antenna):
        raise input_error({}, faults[:10])
    warnings = list(dict.fromkeys(warning.render(translate) for warning in whole.warnings))
    found = {"format": format_name, "pattern": pattern, "warnings": warnings, **whole.stated}
    return cast(PatternFile, found)


def _read_file(content: bytes) -> tuple[str, Cuts]:
    """The code page matters only where the name or the maker has letters beyond ASCII."""
    if known_format := format_of(content):
        raise not_read(known_format, _SAVE_AS)
    try:
        text = decode_text(content)
    except InputError:
        if not is_in_code_page(content):
            raise
        format_name, cuts = _read_text(content.decode(errors="replace").lstrip("\ufeff"))
        if "\ufffd" in _names(cuts):
            raise
        return format_name, cuts
    format_name, cuts = _read_text(text)
    if not _names(cuts).isascii():
        cuts.warnings += code_page_notes(content)
    return format_name, cuts


def _names(cuts: Cuts) -> str:
    return f"{cuts.stated.get('name', '')} {cuts.stated.get('maker', '')}"


def _read_text(whole_text: str) -> tuple[str, Cuts]:
    numbered = enumerate(whole_text.rstrip("\x1a").splitlines(), start=1)
    # A tab at the start of Atoll's row stands for an empty cell.
    with_tabs = [(number, text) for number, text in numbered if text.strip()]
    stripped = ((number, text.strip()) for number, text in with_tabs)
    lines = [(number, text) for number, text in stripped if not text.startswith("#")]
    if not lines:
        raise Refusal(Message("the file is empty"))
    if any(msi.CUT_HEADING.fullmatch(text) for _, text in lines):
        return "msi", msi.read_msi(lines)
    if any(nsma.FIRST_OF_CUT.match(text) for _, text in lines):
        return "nsma", nsma.read_nsma(lines)
    if any(atoll.CUTS_BEGIN.search(text) for _, text in lines):
        return "atoll", atoll.read_atoll(with_tabs)
    for known_format, mark in _NOT_READ.items():
        if re.search(mark, whole_text, re.MULTILINE):
            raise not_read(known_format, _SAVE_AS)
    lines = [(number, bare) for number, text in lines if (bare := _COMMENT.sub("", text))] or lines
    shape = [len(words_of(line)) for line in lines[:2]]
    if lines[0][1][0] in "0123456789+-−.,":
        if shape == [1, 1]:
            return "radio_mobile", read_radio_mobile(lines)
        if shape == [1, 2]:
            return "splat", splat.read_azimuths(lines)
        if shape == [2, 2]:
            return "splat", splat.read_elevations(lines)
    raise Refusal(Message("this is not an MSI/Planet, NSMA, Atoll, Radio Mobile or SPLAT pattern"))
