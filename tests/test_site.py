"""The built site: its reference can be called as printed, and it loads nothing from a network."""

import doctest
import html
import importlib
import inspect
import re

import pytest
from support import ROOT

import oracle
from oracle import catalogue

pytestmark = pytest.mark.site
SITE = ROOT / "build" / "site"
FUNCTION = re.compile(
    r'<dl class="py function"[^>]*>\s*<dt [^>]*id="([\w.]+)">'
    r'(.*?)<a class="headerlink"(.*?)</dd></dl>',
    re.DOTALL,
)
ENTRIES = [*catalogue.quantities(), *catalogue.model_families(), *catalogue.support_kinds()]


def text_of(markup):
    return html.unescape(re.sub(r"<[^>]+>", "", markup)).strip()


@pytest.fixture(scope="module")
def printed():
    """For each function of the reference: its signature and its entry, as the site has them."""
    found = {}
    for page in (SITE / "reference").glob("*.html"):
        for path, signature, body in FUNCTION.findall(page.read_text(encoding="utf-8")):
            module, _, name = path.rpartition(".")
            found[getattr(importlib.import_module(module), name)] = text_of(signature), body
    return found


def as_printed(function, signature, calls):
    """A function with the printed signature, which passes on by position all that it may."""
    names = {}
    exec(f"def {signature}: pass", names)
    shown = inspect.signature(names[signature.partition("(")[0]])

    def forward(*args, **kwargs):
        call = shown.bind(*args, **kwargs)
        call.apply_defaults()
        calls.append(call)
        return function(*call.args, **call.kwargs)

    return shown, forward


def test_each_printed_signature_is_that_of_its_function(printed):
    for function, (signature, _) in printed.items():
        shown, _ = as_printed(function, signature, [])
        true = inspect.signature(function).parameters.values()
        assert [(p.name, p.kind, p.default) for p in shown.parameters.values()] == [
            (p.name, p.kind, p.default) for p in true
        ]


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry.name)
def test_each_example_runs_through_the_printed_signature(printed, entry):
    (signature, body), calls = printed[entry.function], []
    _, forward = as_printed(entry.function, signature, calls)
    example = text_of(re.search(r"<pre>(.*?)</pre>", body, re.DOTALL)[1])
    names = vars(inspect.getmodule(entry.function)) | {entry.name: forward}
    test = doctest.DocTestParser().get_doctest(example, names, entry.name, None, 0)
    assert doctest.DocTestRunner().run(test).failed == 0
    assert calls


def test_each_quantity_and_model_has_a_typeset_formula(printed):
    entries = [*catalogue.quantities(), *catalogue.model_families()]
    assert [e.name for e in entries if '<div class="math">' not in printed[e.function][1]] == []


def test_each_public_function_is_in_the_reference(printed):
    public = (getattr(oracle, name) for name in oracle.__all__)
    assert [f.__name__ for f in public if inspect.isfunction(f) and f not in printed] == []


def test_no_page_loads_anything_from_a_network():
    pages = list(SITE.rglob("*.html"))
    assert SITE / "search.html" in pages
    for page in pages:
        loaded = re.findall(r"<(?:script|link|img)\b[^>]*>", page.read_text(encoding="utf-8"))
        assert not [tag for tag in loaded if re.search(r'(src|href)="(https?:)?//', tag)]
