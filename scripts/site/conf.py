"""Sphinx's settings. Formulas become MathML as the pages are built, so they need no network."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.util import logging

import wavesym

project = html_title = "wavesym"
release = wavesym.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"
default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_rtype = False
napoleon_custom_sections = [("Attributes", "params_style")]  # Several may share one entry.
html_theme = "furo"
html_math_renderer = "mathml"
html_show_copyright = html_show_sourcelink = html_copy_source = False
html_static_path = ["static"]
html_css_files = ["formulas.css"]


def _typeset(writer, node):
    is_block = isinstance(node, nodes.math_block)
    tex = node.astext().replace("{aligned}", "{align*}")
    tex = re.sub(r"(?<=\\\\)\[[\d.]+em\]", "", tex)  # latex2mathml would print a row's spacing.
    markup = convert(tex, display="block" if is_block else "inline")
    if "\\" in markup:
        logging.getLogger(__name__).warning(f"cannot typeset {tex}", location=node)
    writer.body.append(f'<div class="formula">{markup}</div>' if is_block else markup)
    raise nodes.SkipNode


def setup(app):
    app.add_html_math_renderer("mathml", (_typeset, None), (_typeset, None))
