"""Reading an upgraded instance back, as its users would."""

import base64
import copy
import re
import urllib.parse
import urllib.request


def assert_holds(now, before, place):
    """Keys may be added, and `url` follows the port. Nothing else may change."""
    if isinstance(before, dict):
        for key in before.keys() - {"url"}:
            assert_holds(now[key], before[key], f"{place}.{key}")
    elif isinstance(before, list):
        assert len(now) == len(before), place
        for index, (one, other) in enumerate(zip(now, before, strict=True)):
            assert_holds(one, other, f"{place}[{index}]")
    else:
        assert now == before, place


def assert_answers_as_before(instance, answers):
    """An upgrade adds typical cards, of new editions and classes, and no other record."""
    for path, before in answers.items():
        now = instance.api(path)
        if path == "equipment/":
            added = now["results"][before["count"] :]
            assert all(card["is_typical"] for card in added)
            now["results"] = now["results"][: before["count"]]
            now["count"] -= len(added)
            renewed = {(card["kind"], card["name"]) for card in added}
            before = copy.deepcopy(before)
            for card in before["results"]:
                if card["is_typical"] and (card["kind"], card["name"]) in renewed:
                    card["is_superseded"] = True
        assert_holds(now, before, path)


def pdf_of(instance, conclusion):
    path = instance.folder / f"{conclusion}.pdf"
    path.write_bytes(instance.api(f"conclusions/{conclusion}/pdf/"))
    return path


def standing_of(instance, conclusion):
    """Its status and the cause, as anyone who holds the file is told."""
    content = base64.b64encode(pdf_of(instance, conclusion).read_bytes()).decode()
    answer = instance.api("verification/", {"pdf": content})
    return answer["status"], answer["cause"]


def assert_in_use_and_as_they_stood(instance, made):
    """Every assignment and every conclusion that the release made."""
    released = {radio["id"] for radio in made["answers"]["assignments/"]["results"]}
    radios = instance.api("assignments/?stage=any")["results"]
    assert {(r["id"], r["stage"], r["valid_until"]) for r in radios} == {
        (pk, "in_use", None) for pk in released
    }
    for conclusion in made["conclusions"].values():
        state = made["answers"][f"conclusions/{conclusion}/"]["state"]
        assert standing_of(instance, conclusion) == ("valid" if state == "issued" else state, None)


def verification(instance, path):
    verify = instance.run("verify", path)
    assert verify.returncode == 0, verify.stdout + verify.stderr
    assert "Signature: intact" in verify.stdout
    return verify.stdout


def signed_in(instance, username, password):
    """Returns a function that gives the text of a page, as that user sees it."""
    browser = urllib.request.build_opener(
        urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
    )

    def page(path, form=None):
        data = form and urllib.parse.urlencode(form).encode()
        with browser.open(instance.url + path, data) as response:
            return response.read().decode()

    hidden = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page("/sign-in/"))
    page("/sign-in/", {**dict(hidden), "username": username, "password": password})
    return page
