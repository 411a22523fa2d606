// The content security policy forbids inline handlers.
document.addEventListener("click", (event) => {
  const action = event.target.closest("[data-action]")?.dataset.action;
  if (action === "print") window.print();
  if (action === "back") history.back();
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(event.target)) menu.open = false;
  }
});

document.addEventListener("keydown", (event) => {
  const menu = document.querySelector("details.menu[open]");
  if (menu && event.key === "Escape") {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

// On a phone the sections scroll sideways, and the current one may be out of sight.
function showCurrentSection() {
  const link = document.querySelector(".top nav [aria-current]");
  if (link) link.parentElement.scrollLeft = link.offsetLeft - (innerWidth - link.offsetWidth) / 2;
}
addEventListener("load", showCurrentSection);
addEventListener("resize", showCurrentSection);

// A stacked table has no heading row on a phone, so each cell carries its column's name.
function labelStackedCells() {
  for (const table of document.querySelectorAll("table.stacked:has(thead):not([data-labelled])")) {
    const names = [...table.tHead.rows[0].cells].map((heading) => heading.textContent.trim());
    for (const cell of table.querySelectorAll(":scope > tbody > tr > td")) {
      cell.dataset.label = names[cell.cellIndex] ?? "";
    }
    table.dataset.labelled = "";
  }
}
labelStackedCells();
document.addEventListener("htmx:load", labelStackedCells);

// A second click would drop the answer to the first. The buttons are not disabled, since a
// disabled one does not send its name. The pause ends by itself, as after a download or Stop.
const RESEND_AFTER_MS = 10_000;
const sentForms = new Map();

function releaseForm(form) {
  clearTimeout(sentForms.get(form));
  sentForms.delete(form);
  form.removeAttribute("aria-busy");
}

// On the window, so that htmx and other scripts have already taken the forms that they send.
addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (sentForms.has(form)) return event.preventDefault();
  sentForms.set(form, setTimeout(releaseForm, RESEND_AFTER_MS, form));
  form.setAttribute("aria-busy", "true");
});
addEventListener("input", (event) => sentForms.has(event.target.form) && releaseForm(event.target.form));
// Back shows the page as it was left.
addEventListener("pageshow", () => [...sentForms.keys()].forEach(releaseForm));
