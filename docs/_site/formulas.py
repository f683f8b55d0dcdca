"""Typeset mathematics as drawings at build time, so that a page needs no script and no network."""

import html
import re

import latex2mathml.converter
import ziamath
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

_SIZE = 18
ziamath.config.precision = 2


def _drawing(node: nodes.Element, *, inline: bool) -> str:
    latex = " ".join(node.astext().split())
    # An unknown command would be drawn as its own name, in silence.
    for command in re.findall(r">(\\[a-zA-Z]+)<", latex2mathml.converter.convert(latex)):
        logging.getLogger(__name__).warning("unknown command %s", command, location=node)
    formula = ziamath.Latex(latex, size=_SIZE, color="currentColor", inline=inline)
    style = f"vertical-align: {formula.getyofst() - 1:.1f}px"
    opening = f'<svg role="img" aria-label="{html.escape(latex)}" style="{style}" '
    return opening + formula.svg().removeprefix("<svg ")


def _inline(translator: HTML5Translator, node: nodes.math) -> None:
    translator.body.append(f'<span class="math">{_drawing(node, inline=True)}</span>')
    raise nodes.SkipNode


def _block(translator: HTML5Translator, node: nodes.math_block) -> None:
    translator.body.append(f'<div class="math">{_drawing(node, inline=False)}</div>')
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("drawn", (_inline, None), (_block, None))
