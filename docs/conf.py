"""The manual as a site: `tox -e docs`."""

import sys
from pathlib import Path

import oracle

sys.path.insert(0, str(Path(__file__).with_name("_site")))

project = "oracle"
release = oracle.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "entries", "formulas", "gallery", "pages"]
exclude_patterns = ["_site"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

default_role = "code"
add_module_names = False
autodoc_typehints = "none"
autodoc_member_order = "alphabetical"
autodoc_inherit_docstrings = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "oracle"
html_math_renderer = "drawn"
html_show_copyright = False
html_copy_source = False
# A summary is fetched from its page, which a browser forbids when the site is read from disk.
html_show_search_summary = False
html_static_path = ["_site/static"]
html_css_files = ["manual.css"]
