"""Users' text, made harmless to show."""

import re

# Control characters can drive a terminal, and direction overrides can disguise an id.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    return _UNSAFE.sub(lambda match: repr(match[0])[1:-1], text)
