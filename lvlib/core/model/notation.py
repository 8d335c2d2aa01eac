r"""Turn LaTeX and typeset mathematics into plain text, by one table of replacements.

``\dot{N}_1 = \alpha N_{1} \left(1 − N₁²\right)`` becomes ``N_1' = α N_1 (1 - N1^(2))``.
Only ``\frac`` is left for the parser, since its brackets nest.
"""

import re
import unicodedata
from typing import Any

from ..names import LETTERS

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SIGNS = str.maketrans("−–—·⋅∙•×∗÷⁄∕′’∂", "---******///''d")
_ESCAPES = dict(zip("\a\b\f\v\t\r", "abfvtr", strict=True))
_MARKS = {"dot": "\u0307", "ddot": "\u0308", "bar": "\u0304"}
_LETTER = r"(?<![a-zA-Z\u0300-\u036f])([^\W\d_]\d*(?:_\w+)?)"
_INDEX = r"((?:\d+|_\w+)?)(?![a-zA-Z])"

_BEFORE_UNICODE: list[tuple[str, Any]] = [
    # Without an r before the quotes, Python reads the \b of "\beta" as a backspace.
    (
        r"[\a\x08]|\f(?=rac)|\v(?=ar)|\t(?=au\b|heta|imes|anh\b|ext|frac)|\r(?=ight|ho\b)",
        lambda m: "\\" + _ESCAPES[m[0]],
    ),
    ("[⁻⁺]?[⁰¹²³⁴-⁹]+", lambda m: f"^({m[0].translate(_SUPERSCRIPTS)})"),
    ("[ₜₙₖ][₊₋][₀-₉]", r"[\g<0>]"),
    ("(?<![ₐ-ₜ])[ₜₙ](?![ₐ-ₜ₊₋])", r"_\g<0> "),
    ("(?<![ₐ-ₜ])₋([₀-₉]+)", r"_minus\1 "),
]
_AFTER_UNICODE: list[tuple[str, Any]] = [
    (r"\*\*|\\\\(?:\[\w+\])?", lambda m: "^" if m[0] == "**" else "\n"),
    # What only arranges things on the page
    (r"\\(?:begin|end)\{\w+\*?\}|\\(?:left|right|[bB]igg?[lr]?|displaystyle)(?![a-zA-Z])", " "),
    (r"\\[,;:! ()\[\]]|[$&]", " "),
    (r"\\q?quad", ","),
    (r"\\(?:mathrm|mathit|text|operatorname) *\{ *(\w+) *\}", r"\1"),
    (r"\\([{}])", r"\1"),
    # Commands that stand for a sign, a letter or a function
    (r"\\(?:cdot|times)", "*"),
    (r"\\partial *", "d"),
    (r"\\[dt]frac", r"\\frac"),
    (rf"\\(?:var)?({'|'.join(LETTERS)})", lambda m: LETTERS[m[1]]),
    (r"\\(exp|log|ln|sqrt|sin|cos|tanh|min|max)", r" \1"),
    (r"\|([^|\n]*)\|", r" abs(\1)"),
    # Subscripts: a generation goes in square brackets, and any other joins its name
    (r"_[{(] *([a-z] *[-+] *\w+) *[})]", r"[\1]"),
    (r"_\{ *(\w+)(?:, *(\w+))? *\}", r"_\1\2 "),
    (r"_\{ *- *(\d+) *\}", r"_minus\1 "),
    # Dots and bars. In a longer word, such as żbik or Füchse, they belong to the spelling.
    (r"\\(d?dot|bar) *(?:\{ *(\w+) *\}|(\w))", lambda m: f" {m[2] or m[3]}{_MARKS[m[1]]}"),
    (rf"{_LETTER}\u0307{_INDEX}", r" \1\2'"),
    (rf"{_LETTER}\u0308{_INDEX}(?= *=)", r" \1\2''"),
    (rf"{_LETTER}\u0304{_INDEX}", r" \1_bar\2 "),
    # Brackets that may be left out: \frac12, and sin x at the end of a term
    (r"\\frac *(\w)", r"\\frac{\1}"),
    (r"(\\frac\{[^{}]*\}) *(\w)", r"\1{\2}"),
    (r"(sin|cos|ln|log) +(\w)(?= *(?:[-+)\]},;\r\n]|$))", r"\1(\2)"),
]


def plain(text: str) -> str:
    """Return the text in the plain notation that the parser reads."""
    for pattern, replacement in _BEFORE_UNICODE:
        text = re.sub(pattern, replacement, text)
    # NFKD turns 𝑥 into x and ₁ into 1, and parts ẋ into x and its dot.
    text = unicodedata.normalize("NFKD", text).translate(_SIGNS)
    for pattern, replacement in _AFTER_UNICODE:
        text = re.sub(pattern, replacement, text)
    return unicodedata.normalize("NFC", text)
