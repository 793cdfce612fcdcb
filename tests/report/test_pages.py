import shutil
import subprocess

import pytest
from markdown_it import MarkdownIt
from playwright.sync_api import sync_playwright
from support import run

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
@pytest.mark.parametrize("width", [1200, 380])
def test_the_page_in_a_browser(report, width):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page, requests, errors = browser.new_page(viewport={"width": width, "height": 800}), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(address := (report / "report.html").as_uri())
        assert (requests, errors, page.evaluate("window.attacked")) == ([address], [], None)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert "<script>window.attacked" in page.inner_text("#claim-hostile h3")
        assert [text.split(":")[0] for text in page.locator(".finding .kind").all_text_contents()] == [
            "erratum",
            "erratum",
            "unstated convention",
        ]
        assert "never closed" in page.inner_text("#claim-faulty")
        assert page.locator("#claim-example-phi-table svg").count() == 9
        assert page.locator(".graph svg").count() == 2
        assert page.locator('[id="claim-thm-4.3"] math mfrac').count() > 0
        rows = page.locator("#table tbody tr:visible")
        assert [name[6:] for name in rows.evaluate_all("rows => rows.map(row => row.dataset.claim)")][:3] == [
            "example-325641",
            "prop-2.2",
            "prop-2.2-fixed",
        ]
        page.fill("#search", "eulerian recurrence")
        assert rows.count() == 2
        page.select_option("#verdict", "refuted")
        assert (rows.count(), page.locator("article[id]:visible").count()) == (1, 1)


@pytest.mark.skipif(
    not shutil.which("pdflatex") or not shutil.which("pdftotext"), reason="needs pdflatex and pdftotext"
)
def test_the_appendix_compiles_and_users_text_stays_text(report):
    subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "report.tex"],
        cwd=report,
        check=True,
        capture_output=True,
    )
    printed = subprocess.run(["pdftotext", "report.pdf", "-"], cwd=report, capture_output=True, text=True).stdout
    assert r"\input{/nonexistent}" in printed
    assert "Gessel" in printed


def test_markdown_holds_no_markup_of_the_users(report):
    text = (report / "report.md").read_text()
    html = MarkdownIt().enable("table").render(text)
    assert not any(tag in html for tag in ("<script", "<img", "<a ", "\x1b"))
    assert html.count("<h1") == 1
    assert {row.count("<td") for row in html.split("<tr>")[2:]} == {8}
    assert "a|b" in html


def test_the_terminal_gets_no_escape_codes_or_markup_of_the_users(original):
    shown = run("show", "hostile", cwd=original).stdout
    assert "\x1b" not in shown
    assert r"\x1b[31m" in shown
    assert "[bold]" in shown
