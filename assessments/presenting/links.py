"""Addresses within a run. Ids are users' text, so they travel in the query, never in the path."""

from urllib.parse import urlencode

from django.urls import reverse

from compute.results.result import Finding, is_product


class Links:
    """With no run, as on paper, every address is None."""

    def __init__(self, run_id: int | None = None) -> None:
        routes = ("run-receiver", "run-budget", "run-findings") if run_id else ()
        self._paths = {route: reverse(route, args=[run_id]) for route in routes}

    def receiver(self, receiver_id: str) -> str | None:
        return self._address("run-receiver", receiver=receiver_id)

    def pair(self, receiver_id: str, transmitter_id: str) -> str | None:
        return self._address("run-budget", receiver=receiver_id, transmitter=transmitter_id)

    def findings_of(self, transmitter_id: str) -> str | None:
        return self._address("run-findings", transmitter=transmitter_id)

    def finding(self, receiver_id: str, finding: Finding) -> str | None:
        return self._address(
            "run-budget",
            receiver=receiver_id,
            # Damage may name many transmitters, and a few of them identify it.
            transmitter=finding["transmitters"][: None if is_product(finding) else 3],
            coefficient=finding.get("coefficients", []),
            self_mixing=finding.get("self_mixing", []),
        )

    def _address(self, route: str, **query: object) -> str | None:
        return f"{self._paths[route]}?{urlencode(query, doseq=True)}" if self._paths else None
