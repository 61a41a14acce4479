"""What the site needs beyond MkDocs' own features."""

import html
import re

from latex2mathml.converter import convert

_EQUATION = re.compile(r'<div class="arithmatex">\\\[(.*?)\\\]</div>', re.DOTALL)
_CODE_OR_SYMBOL = re.compile(r"(<code.*?</code>|<[^>]*>)|ωe\b", re.DOTALL)


def on_page_content(content, **_):
    """Equations become MathML, which browsers typeset by themselves, so the site fetches nothing."""
    # In the theme's font, the encounter frequency without its subscript reads as "we".
    content = _CODE_OR_SYMBOL.sub(lambda match: match[1] or "ω<sub>e</sub>", content)
    return _EQUATION.sub(lambda match: convert(html.unescape(match[1]), display="block"), content)
