"""Tables for tests of importing."""

import random

from compute.results.wording.spreadsheet import csv_chunks
from core.tables.workbook import xlsx_bytes
from sites.importing import convert


def saved(header, rows, form):
    if form == "xlsx":
        return [("table.xlsx", xlsx_bytes({"Table": [header, *rows]}))]
    return [("table.csv", "".join(csv_chunks(header, rows)).encode())]


def imported(source, mapping=None, **options):
    conversion = convert(source, mapping, **options)
    assert (conversion["questions"], conversion["errors"]) == ([], [])
    return conversion["document"]


def by_id(document, kind):
    return {record["id"]: record for record in document[kind]}


_SPLINTERS = [
    *(bytes([code]) for code in b"\0\xff\"',;|\t\n\r-.0:{[="),
    *(b"1e999", b"9" * 40, b"nan", b"1e-300", b"null", b"{}", b"[]", b" MHz", "°".encode()),
]


def damaged(content, seed, count):
    """Copies with a few bytes cut out, put in or repeated."""
    chance = random.Random(seed)
    for _ in range(count):
        copy = bytearray(content)
        for _ in range(chance.randint(1, 4)):
            at, other = chance.randrange(len(copy) + 1), chance.randrange(len(copy) + 1)
            piece = chance.choice([b"", chance.choice(_SPLINTERS), copy[other : other + 12]])
            copy[at : at + chance.choice([0, 1, 1, 3, 20])] = piece
        yield bytes(copy)


def stations(document):
    """The transmitters and the receivers, each with its antenna's values among its own."""
    antennas = by_id(document, "antennas")
    return [
        [antennas[radio["antenna"]] | radio for radio in document[kind]]
        for kind in ("transmitters", "receivers")
    ]
