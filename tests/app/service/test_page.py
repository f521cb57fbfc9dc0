"""The web page, in headless Chromium."""

import re
import shutil
import threading

import pytest
from playwright.sync_api import expect, sync_playwright

from pesquisa.app import create_app
from pesquisa.app.service.server import address_of, listen, server_of
from pesquisa.indexes import Document, Index

MARKUP = '<script>window.ran = 1</script><img src=x onerror="window.ran = 1">'
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def site(sample, tmp_path_factory):
    index = shutil.copytree(sample, tmp_path_factory.mktemp("site") / "index")
    markup = Document(f"a/{MARKUP}", f"😀😀 {MARKUP} Los volcanes duermen.", MARKUP, {"section": "<b>x</b>"})
    Index(index).add([markup, *(Document(f"tigre{n}", f"Hay {n} tigres.") for n in range(12))], lang="es")
    with listen("127.0.0.1", 0) as listener:
        server = server_of(create_app(index))
        (thread := threading.Thread(target=server.run, args=([listener],))).start()
        yield address_of(listener)
        server.should_exit = True
        thread.join()


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed: `apt-get install chromium`")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def tab(browser, site):
    return browser.new_page(base_url=site, locale="en-GB")


@pytest.fixture
def page(tab, site):
    """It fails the test if a script throws, or if anything is asked of another host or blocked by our policy."""
    faults = []
    listeners = {
        "pageerror": lambda error: faults.append(error),
        "request": lambda request: request.url.startswith((site, "data:")) or faults.append(request.url),
        "console": lambda message: "Content Security Policy" in message.text and faults.append(message.text),
    }
    tab.set_viewport_size({"width": 1100, "height": 800})
    for event, listener in listeners.items():
        tab.on(event, listener)
    yield tab
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert not faults


def test_searching_by_keyboard_with_the_state_in_the_address(page):
    page.goto("/")
    expect(page.locator("#results h2")).to_have_text("35 documents")
    page.keyboard.type("vacunación")
    page.keyboard.press("Enter")
    expect(page.locator(".hit mark").first).to_have_text("vacunar")
    expect(page.locator(".hit .badge").first).to_have_text("Family vacunar")
    page.locator(".hit h2 a").first.focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator(".hit table").first).to_be_visible()

    page.locator("#layers [data-key=sense]").uncheck()
    page.locator("#layers [data-key=family]").focus()
    page.keyboard.press("Space")
    expect(page.locator(".summary")).to_contain_text("more with every layer on")
    expect(page.locator("#layers [data-key=family]")).to_be_focused()
    page.reload()
    expect(page.locator("#results h2")).to_have_text("Nothing matches")
    expect(page.locator("#query")).to_have_value("vacunación")
    page.go_back()
    expect(page.locator(".hit mark").first).to_have_text("vacunar")


def test_paging_models_facets_and_feedback(page):
    page.goto("/?q=tigre")
    page.get_by_role("link", name="Next").click()
    expect(page.locator(".hit .rank")).to_have_text(["11", "12"])
    page.select_option("#model", "boolean")
    page.fill("#query", "ministro OR museo")
    page.keyboard.press("Enter")
    expect(page.locator(".hit")).to_have_count(3)
    page.get_by_label("cultura").check()
    expect(page.locator(".hit h2")).to_have_text(["El museo abre una sala nueva"])
    page.fill("#query", "(museo")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_be_visible()
    page.goto("/?q=museo")
    page.locator(".why").first.click()
    page.get_by_role("button", name="Relevant", exact=True).first.click()
    expect(page.locator(".hits")).to_contain_text("El puerto crecerá")


def test_markup_in_a_document_stays_text(page):
    page.goto("/?q=volcán")
    expect(page.locator(".hit h2")).to_have_text(MARKUP)
    expect(page.locator(".hit mark")).to_have_text("volcanes")
    expect(page.locator("#facets")).to_contain_text("<b>x</b>")
    page.locator(".hit h2 a").click()
    expect(page.locator("dialog .prose")).to_contain_text(MARKUP)
    page.keyboard.press("Escape")
    page.get_by_role("link", name="Analysis").click()
    page.fill("#analysis-text", MARKUP)
    expect(page.locator(".sheet")).to_contain_text("onerror")
    assert page.evaluate("[window.ran, document.querySelector('body script, main img, dialog img')]") == [None, None]
    page.evaluate("sessionStorage.clear()")


def test_analysis_is_drawn_over_the_text(page):
    page.goto("/?tab=analysis")
    for drawn in ".chunk-label", ".name-label", ".word small", ".link.hue-pair", ".link.hue-anaphor":
        expect(page.locator(drawn).first).to_be_attached()
    page.get_by_role("button", name="She", exact=True).click()
    expect(page.locator("#word")).to_contain_text(re.compile("Refers to(Senator|Maria|Lopez)"))
    page.keyboard.press("ArrowRight")
    expect(page.locator("#word h2")).to_have_text("later")
    page.get_by_label("Pairs").uncheck()
    expect(page.locator(".link.hue-pair")).to_have_count(0)


def test_templates_and_errors_follow_the_rules_as_they_are_edited(page):
    page.goto("/?tab=extraction")
    expect(page.locator(".template")).to_have_count(2)
    rules = page.input_value("#rules")
    page.fill("#rules", rules.replace("verb join", "verb leave"))
    expect(page.locator(".template")).to_have_count(1)
    page.fill("#rules", rules.replace("= Post", "= Psot"))
    expect(page.get_by_role("alert")).to_contain_text("Perhaps you meant 'Post'")
    page.get_by_role("button", name="Line 6").click()
    assert page.eval_on_selector("#rules", "e => e.value.slice(e.selectionStart, e.selectionEnd)") == "Psot"
    page.get_by_role("button", name="Undo my changes").click()
    expect(page.locator(".template")).to_have_count(2)


def test_spanish_on_a_phone(page):
    page.set_viewport_size({"width": 340, "height": 700})
    page.goto("/?q=volcán")
    page.get_by_role("button", name="Español").click()
    for name, content in ("Búsqueda", ".hit"), ("Análisis", ".sheet svg"), ("Extracción", ".template"):
        page.get_by_role("link", name=name).click()
        expect(page.locator(content).first).to_be_visible()
        assert page.evaluate("[document.documentElement.lang, document.documentElement.scrollWidth]") == ["es", 340]


def test_the_api_documentation_needs_no_other_host(page):
    page.goto("/docs")
    expect(page.get_by_text("/api/search").first).to_be_visible()
