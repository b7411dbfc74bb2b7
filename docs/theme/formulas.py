"""An MkDocs hook that typesets formulas as MathML, which a browser draws with no script and no network."""

import html
import logging
import re
from typing import Any

from math_core import LatexError, LatexToMathML

log = logging.getLogger("mkdocs.hooks.formulas")  # its warnings fail a strict build

# What the Arithmatex extension makes of $...$ and $$...$$: a span round \(...\), and a div round \[...\].
FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
NUMBERED_ENVIRONMENTS = (r"\begin{equation}", r"\begin{align}", r"\begin{gather}")  # only these take a \tag
CODE = re.compile(r"<code.*?</code>", re.DOTALL)
STRAY_DOLLAR = re.compile(r".{0,40}\$.{0,40}")


def on_page_content(content: str, *, page: Any, **_: Any) -> str:
    """The page with its formulas typeset. One that is malformed, or was not recognised, draws a warning."""
    converter = LatexToMathML(fancy_error=False)

    def typeset(match: re.Match[str]) -> str:
        tag = match[1]
        latex = html.unescape(match[2]).strip()
        if r"\tag" in latex and not latex.startswith(NUMBERED_ENVIRONMENTS):
            latex = rf"\begin{{equation}}{latex}\end{{equation}}"
        try:
            mathml = converter.convert_with_global_state(latex, displaystyle=tag == "div")
        except LatexError as error:
            log.warning("%s: cannot typeset %r: %s", page.file.src_uri, latex, error)
            return ""
        return f'<{tag} class="formula">{mathml}</{tag}>'

    content = FORMULA.sub(typeset, content)
    for text in STRAY_DOLLAR.findall(CODE.sub("", content)):
        log.warning("%s: a $ opens no formula ($$ needs blank lines round it): %r", page.file.src_uri, text)
    return content
