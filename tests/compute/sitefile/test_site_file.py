import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from compute import InputError, assess, limits, parse_site, read_site
from compute.messages import Refusal
from compute.sitefile.designators import necessary_bandwidth_hz
from compute.sitefile.reading import site_document
from tests.support.builders import curve, example, receiver, site, transmitter


def problems(content):
    with pytest.raises(InputError) as caught:
        read_site(content if isinstance(content, bytes) else json.dumps(content).encode())
    return {problem.place: str(problem.message) for problem in caught.value.problems}


def test_every_error_comes_at_once_with_its_place():
    sources = [
        transmitter("A", -150, powr_dbw=3),
        transmitter("A", 151, power_dbw=float("nan"), mask=curve((30, 0.01), (3, 0.02))),
        transmitter("C", "152", emission="wide", feeder_loss_db=True),
    ]
    victim = receiver("R", 150, sensitivity_uv=1, wanted={"transmitter": "Z"}, lo_side="up")
    document = site(sources, [victim], isolation_db=None)
    document["antennas"][1]["x_m"] = 0
    sources[2]["antenna"] = "Nowhere"
    expected = {
        "transmitters[0].frequency_mhz": "greater than 0",
        "transmitters[0].powr_dbw": "power_dbw",
        "transmitters[1].id": "duplicate id",
        "transmitters[1].power_dbw": "finite",
        "transmitters[1].mask": "must both rise",
        "transmitters[2].frequency_mhz": "without quotes",
        "transmitters[2].emission": "16K0F3E",
        "transmitters[2].feeder_loss_db": "must be a number",
        "transmitters[2].antenna": "no antenna “Nowhere”",
        "receivers[0].sensitivity_uv": "not both",
        "receivers[0].wanted.transmitter": "no transmitter “Z”",
        "receivers[0].lo_side": "'high', 'low'",
        "antennas[1]": "“R antenna” and “A antenna” stand at one point",
    }
    reported = problems(document)
    assert reported.keys() == expected.keys()
    for place, words in expected.items():
        assert words in reported[place]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b'{\n "name": ,}', "line 2, column 10"),
        (b"[]", "one JSON object"),
        (b"[" * 100_000, "nested deeper"),
        (b'"' + b'\\"' * 200_000, "not valid JSON"),
        (b" " * (limits.MAX_FILE_BYTES + 1), "larger than the limit of 20 MB"),
        (b'{"name": "a", "name": "b"}', "stands twice"),
        (b'{"name": "\\u0000"}', "control characters"),
        (b'{"antennas": [{"x_m": ' + b"9" * 5000 + b"}]}", "finite"),
        ('{"name": "Café"}'.encode("cp1252"), "save the file as UTF-8"),
        ('{"name": "신긺례 걺업"}'.encode("cp949"), "save the file as UTF-8"),
        (b'{"receivers": []}', "no receivers"),
        (b'{"transmitters": [' + b"0," * 2000 + b"0]}", "2001 records"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(content, words):
    assert words in " ".join(problems(content).values())


def test_a_shared_antenna_needs_a_port_isolation_unless_simplex():
    def shared(**both):
        return site(
            [transmitter("T", 150, antenna="A", **both)], [receiver("R", 150, antenna="A", **both)]
        )

    assert "share antenna “A”" in problems(shared())["antennas[0].port_isolation_db"]
    assert assess(parse_site(shared(simplex_group="S")), "gost")["verdict"] == "compatible"


def test_two_isolations_for_one_pair_must_agree():
    document = site([transmitter("T", 150)], [receiver("R", 160)])
    document["isolations"].append({"antennas": ["T antenna", "R antenna"], "isolation_db": 51})
    assert list(problems(document)) == ["isolations[1].antennas"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1251"])
def test_the_way_a_file_was_saved_changes_nothing(encoding):
    document = {**example("roof"), "name": "Дах будівлі"}
    text = json.dumps(document, ensure_ascii=False, indent=1).replace("\n", "\r\n")
    assert read_site(text.encode(encoding)) == parse_site(document)


def test_keywords_are_read_in_any_case():
    typed = site([], [receiver("R", 150, lo_side=" High", status="PLANNED")])
    [radio] = parse_site(typed).receivers
    assert (radio.lo_side, radio.is_planned) == ("high", True)


def test_a_site_is_written_as_it_was_read():
    assert site_document(parse_site(example("roof"))) == example("roof")


def paths(node, path=()):
    yield path
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield from paths(node[key], (*path, key))


ODD_VALUES = [
    None,
    True,
    0,
    -1,
    1e-9,
    1e-6,
    3e6,
    400,
    1e308,
    "",
    "x",
    "\ud800",
    [],
    [[]],
    {},
    {"a": 1},
]


@pytest.mark.slow
@settings(max_examples=400)
@given(st.sampled_from(list(paths(example("roof")))[1:]), st.sampled_from(ODD_VALUES))
def test_any_odd_value_gives_a_message_or_a_finite_result(path, value):
    document = node = example("roof")
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = value
    try:
        odd = read_site(json.dumps(document).encode())
    except InputError as error:
        outcomes = [str(error)]
    else:
        outcomes = [json.dumps(assess(odd, m), allow_nan=False) for m in ("gost", "course")]
    assert all(outcome.encode() for outcome in outcomes)


@pytest.mark.parametrize(
    ("designator", "hertz"),
    [
        ("16K0F3E", 16_000),
        ("120К0F3E", 120_000),
        ("120KF3Е", 120_000),
        ("6m25c3f ", 6_250_000),
        ("400HA1A", 400),
        ("H002N0N", 1),
        ("H002", 1),
        ("H100A1A", 1),
        ("1G20W7D", 1_200_000_000),
        ("11K0G3EJN", 11_000),
        ("G7WDT", None),
        ("H3E", None),
    ],
)
def test_designators_are_read(designator, hertz):
    assert necessary_bandwidth_hz(designator) == hertz


@pytest.mark.parametrize(
    "designator", ["00M0F7W", "H000", "-", "7K60F1W 7K60F1D", "16F3", "1600F3E"]
)
def test_unreadable_designators_are_refused(designator):
    with pytest.raises(Refusal):
        necessary_bandwidth_hz(designator)
