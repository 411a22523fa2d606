def test_chunks_that_the_server_has_not_decoded_are_refused(api_of):
    """As under `manage.py runserver`. tests/deployed/test_requests.py tries the real servers."""
    headers = {"Transfer-Encoding": "chunked"}
    answer = api_of("planner").generic("POST", "/api/v1/sites/", headers=headers)
    assert (answer.status_code, answer.json()["code"]) == (411, "length_required")
