"""From the rows of one site to a checked site file."""

from collections.abc import Iterable
from typing import Any

from compute import limits
from compute.messages import Message, quoted
from compute.sitefile.document import NAMED_LISTS, SiteDocument
from compute.sitefile.models import FORMAT, Site
from compute.sitefile.reading import faults_in, input_error, size_faults
from compute.sitefile.relations import Fault, relation_faults
from core.tables.records import ReadRow, Remarks, is_export
from sites.importing.antennas import antennas_of, place_antennas
from sites.importing.assuming import DEFAULT_ISOLATION_DB, assume_gaps, follow_bands
from sites.importing.gaps import admit_gaps, has_unknown_filters, mark_filters
from sites.importing.inferences import figures, simplex
from sites.importing.inferences.tracker import Inferences, InferenceTracker
from sites.importing.merging import merge, new_ids
from sites.importing.places import point_of
from sites.importing.radios import MODELS, RowRadio, radio_values, radios_of

_NOT_RADIOS = ("antenna", "site")


class SiteBuilder:
    """Stops at the first stage that has errors; `remarks` then holds them.

    `inferences` are those of earlier imports, and after `build` those of the site that it gave.
    """

    def __init__(self, remarks: Remarks, inferences: Inferences) -> None:
        self.inferences = inferences
        self._remarks = remarks
        self._radios: list[RowRadio] = []
        self._rows: dict[tuple[str, str], ReadRow] = {}

    def build(
        self,
        records: list[ReadRow],
        name: str,
        existing: SiteDocument,
        assume: bool,
        isolation_db: float | None,
        filters_listed: bool,
    ) -> SiteDocument | None:
        imported = self._imported(records, name)
        if self._remarks.errors or not self._is_well_formed(imported):
            return None
        site = merge(existing, imported)
        if not self._is_well_formed(site):
            return None
        tracker = InferenceTracker(existing, imported, site, self.inferences)
        self._infer_again(tracker, site)
        self._mark_unknown_filters(site, imported, existing, filters_listed)
        if not site["transmitters"]:
            self._remarks.warn(Message("the site has no transmitters, so nothing can interfere"))
        self._doubt_geometry(site)
        follow_bands(site)
        if assume:
            assume_gaps(site, self._remarks)
        figures.infer_powers(tracker, self._radios, self._remarks)
        self.inferences = tracker.inferences
        admit_gaps(site)
        if isolation_db is not None:
            site["default_isolation_db"] = isolation_db
        elif assume and any(antenna.get("unknown") for antenna in site["antennas"]):
            site.setdefault("default_isolation_db", DEFAULT_ISOLATION_DB)
        if self._is_well_formed(site):
            # A table may only add to a site, so it need not have receivers.
            self._report(site, (f for f in relation_faults(site) if f[0] != ("receivers",)))
        return None if self._remarks.errors else site

    def _imported(self, records: list[ReadRow], name: str) -> SiteDocument:
        document = SiteDocument(format=FORMAT, antennas=[], transmitters=[], receivers=[])
        of_kind = {
            kind: [r for r in records if r.values.get("kind") == kind] for kind in _NOT_RADIOS
        }
        for record in of_kind["site"]:
            self._add_details(document, record)
        if name:
            document["name"] = name[: limits.MAX_NAME_LENGTH]
        rows = [record for record in records if record.values.get("kind") not in _NOT_RADIOS]
        self._radios = radios_of(rows, self._remarks)
        carrying = {id(radio.record): radio.record for radio in self._radios}
        mounted = [*of_kind["antenna"], *carrying.values()]
        if origin := place_antennas(mounted, self._remarks):
            document["location"] = {"latitude_deg": origin[0], "longitude_deg": origin[1]}
        for antenna, record in antennas_of(mounted, self._remarks):
            document["antennas"].append(antenna)
            self._rows["antennas", antenna["id"]] = record
        for radio in self._radios:
            document[radio.kind].append(radio_values(radio, self._remarks))
            self._rows[radio.kind, radio.id] = radio.record
        return document

    def _add_details(self, document: Any, record: ReadRow) -> None:
        for key, value in record.values.get("details", {}).items():
            if key in ("format", *NAMED_LISTS):
                message = Message("%(value)s is not a key of this record", value=quoted(key))
                self._remarks.error(message, record, "details")
            elif isinstance(value, list) and isinstance(document.get(key), list):
                document[key] += value
            else:
                document[key] = value

    def _is_well_formed(self, document: SiteDocument) -> bool:
        faults = list(size_faults(document))[:1] or faults_in(Site, document)
        self._report(document, faults)
        return not faults

    def _report(self, document: SiteDocument, faults: Iterable[Fault]) -> None:
        for problem in input_error(document, faults).problems:
            kind, _, rest = problem.place.partition("[")
            if record := self._rows.get((kind, problem.record_id)):
                self._remarks.error(problem.message, record, rest.partition(".")[2])
            else:
                place = f"{problem.place} {problem.record_id}".strip()
                self._remarks.error(
                    Message("%(place)s: %(cause)s", place=place, cause=problem.message)
                )

    def _infer_again(self, tracker: InferenceTracker, site: SiteDocument) -> None:
        # A radio keeps the antenna that it has, so the table's id for that may not be the site's.
        antenna_rows = {
            tracker.now[radio.kind, radio.id]["antenna"]: self._rows[place]
            for radio in self._radios
            if (place := ("antennas", radio.record.values["antenna"])) in self._rows
        }
        antenna_rows |= {
            name: row
            for (kind, name), row in self._rows.items()
            if kind == "antennas" and (kind, name) in tracker.now
        }
        simplex.infer_groups(tracker, self._radios, self._remarks)
        figures.infer_positions(tracker, antenna_rows, point_of(site.get("location", {})))
        figures.infer_bandwidths(tracker, self._radios)
        figures.infer_ratios(tracker, self._radios)
        figures.drop_stale_assumptions(tracker, self._rows)

    def _mark_unknown_filters(
        self, site: SiteDocument, imported: SiteDocument, existing: SiteDocument, are_listed: bool
    ) -> None:
        """Silence about filters does not say that there are none, so a new radio gets the mark.

        A radio that the site already has keeps what its users said, unless they now say otherwise.
        """
        for kind in MODELS:
            before = existing.get(kind) or []
            known = {radio["id"] for radio in before} | {*new_ids(before, imported[kind]).values()}
            merged = {radio["id"]: radio for radio in site[kind]}
            for given in imported[kind]:
                radio, table = merged[given["id"]], self._rows[kind, given["id"]].table
                has_marks = is_export(table) or "unknown" in table.keys
                if are_listed or has_marks or given.get("filters"):
                    mark_filters(radio, are_unknown=has_unknown_filters(given))
                elif radio["id"] not in known:
                    mark_filters(radio, are_unknown=True)

    def _doubt_geometry(self, site: SiteDocument) -> None:
        """Leave as gaps what would otherwise give a coupling that nobody stated."""
        for path, _ in list(relation_faults(site)):
            antenna = (
                site["antennas"][int(path[1])] if path[:1] == ("antennas",) == path[:-1] else {}
            )
            if record := self._rows.get(("antennas", antenna.get("id", ""))):
                antenna.pop("x_m", None)
                antenna.pop("y_m", None)
                message = Message("another antenna is at this point; the position is left unknown")
                self._remarks.warn(message, record)
        for antenna in site["antennas"]:
            record = self._rows.get(("antennas", antenna["id"]))
            has_no_bearing = (
                antenna.get("beamwidth_h_deg", 360) < 360 and "azimuth_deg" not in antenna
            )
            if record and has_no_bearing and not is_export(record.table):
                del antenna["beamwidth_h_deg"]
                message = Message("a beamwidth without an azimuth is left out")
                self._remarks.warn(message, record, "beamwidth_h_deg")
