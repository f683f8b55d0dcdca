"""What the Markdown pages write in the repository's way, rewritten for the site."""

import re

from sphinx.application import Sphinx

_NAMED_FILE = re.compile(r"^```(\w+) (\S+)$", re.MULTILINE)


def _for_the_site(app: Sphinx, name: str, source: list[str]) -> None:
    text = _NAMED_FILE.sub(r"```{code-block} \1\n:caption: '`\2`'\n", source[0])
    # A blank line ends an example's output for doctest, and would show as a gap.
    text = text.replace("\n\n```\n", "\n```\n")
    source[0] = text.replace("](../README.md", "](index.md")


def setup(app: Sphinx) -> None:
    app.connect("source-read", _for_the_site)
