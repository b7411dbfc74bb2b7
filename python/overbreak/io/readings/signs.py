"""Statements of which way is positive, such as "+ve down" or "negative = settlement"."""

import re

# For each axis, the words for its positive way and for its negative way.
_WAYS = {
    "vertical": (r"up(?:wards?)?|heave|uplift", r"down(?:wards?)?|settlements?|subsidence"),
    "horizontal": (r"right(?:wards?)?", r"left(?:wards?)?"),
    "along": (r"convergence|closure|shortening|inwards?", r"divergence|extension|lengthening|outwards?"),
}
_PLUS = r"(?<!\w )\+(?![\d/-])|\+(?= ?=)"  # not that of "settlement + heave", or of a chainage
_SIGN = rf"(?P<plus>positive|\+ve\b|{_PLUS})|(?P<minus>negative|(?<!\w)-ve\b|(?<=\()-(?=\))|-(?= ?=))"
_LINK = r"(?:[\s=:()_]|\b(?:values?|is|are|for|means?|indicates?|denotes?|shown|taken|as|to|the)\b)*"


def stated_sign(text: str, axis: str) -> int | None:
    """1 if the text makes up, right or shortening positive, -1 for the opposite, and None if it does not say."""
    forwards, backwards = _WAYS[axis]
    way = rf"(?<![a-z])(?:(?P<forwards>{forwards})|{backwards})(?![a-z])"
    # In "settlement positive up", the way that follows the sign is the one that is meant.
    for pattern in (rf"(?:{_SIGN}){_LINK}{way}", rf"{way}{_LINK}(?:{_SIGN})"):
        if found := re.search(pattern, text.lower()):
            return 1 if bool(found["plus"]) == bool(found["forwards"]) else -1
    if found := re.search(rf"[(\[,]\s*{way}\s*[)\],]", text.lower()):  # "uy (mm, down)"
        return 1 if found["forwards"] else -1
    return None


def without_signs(text: str) -> str:
    """A heading's words, less those that only state a sign."""
    return re.sub(rf"{_SIGN}|(?<![a-z])(?:up|down|left|right|in|out)wards?\b|\b(?:up|down|left|right)\b", " ", text)
