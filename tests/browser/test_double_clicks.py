def test_the_browser_sends_a_form_once_and_again_after_back(planner):
    page, posts = planner.page, []
    page.on("request", lambda sent: posts.append(sent.url) if sent.method == "POST" else None)
    planner.open("/sites/new/")
    planner.fill(name="Hill")
    with page.expect_navigation():
        # Heard after the page's own listener, so it tells which clicks that one stopped.
        stopped = page.evaluate(
            """() => {
                const stopped = [], button = document.querySelector("form.entry button");
                addEventListener("submit", (event) => stopped.push(event.defaultPrevented));
                button.click();
                button.click();
                return stopped;
            }"""
        )
    assert (stopped, len(posts)) == ([False, True], 1)
    page.go_back()
    planner.fill(name="Valley")
    planner.click("Save")
    planner.sees("Valley")
    assert len(posts) == 2
