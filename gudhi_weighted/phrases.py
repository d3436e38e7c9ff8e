"""Messages that name arguments. The library, the command and the transformer each spell those their own way."""

from collections.abc import Callable
from string import Formatter
from typing import Any

from .pickling import recorded

Spelling = Callable[[str, str], str]  # from an argument's name, and its value or "", to the words for them

# Where a front needs other words round an argument as well.
_WORDS = {
    "labels_or_weights": "{} labels=, or weights that",
    "as_network": "give it to RipsComplex as graph=",
    "as_labels": "labels=",
    "through_option": "through=True",
    "pairs_need": "pairs=True needs a builder with",
}


def in_python(name: str, value: str) -> str:
    if name in _WORDS:
        return _WORDS[name].format(value)
    if name == "complex" and value:
        return f"{value.title()}Complex"
    return f"{name}={value!r}" if value else name


@recorded("Phrase", "template parts")
class Phrase(str):
    """A text in Python's spelling, which can be spelt again. Any error or note may carry one as its message.

    In the template `{name}` is an argument, and `{name:value}` one with a value. Each `{}` takes one of the `parts`,
    which are plain text or phrases. So what a user wrote is never taken for an argument.

    >>> remedy = Phrase("use {weighting:lcm}")
    >>> refusal = Phrase("{} points are too many; {}", 400, remedy)
    >>> refusal
    "400 points are too many; use weighting='lcm'"
    >>> spelt(ValueError(refusal), lambda name, value: f"--{name} {value}")
    '400 points are too many; use --weighting lcm'
    """

    template: str
    parts: tuple[Any, ...]

    def __new__(cls, template: str, *parts: Any) -> "Phrase":
        phrase = super().__new__(cls, _filled(template, parts, in_python))
        phrase.template = template
        phrase.parts = parts
        return phrase

    @staticmethod
    def _restored(record: dict[str, Any]) -> "Phrase":
        return Phrase(record["template"], *record["parts"])


def joined(separator: str, parts: list[str]) -> Phrase:
    return Phrase(separator.join(["{}"] * len(parts)), *parts)


def message_of(error: BaseException) -> str:
    """The error's text: a phrase, if it carries one."""
    if len(error.args) == 1 and isinstance(error.args[0], Phrase):
        return error.args[0]
    return str(error)


def spelt(text: Any, spelling: Spelling) -> str:
    """A phrase, or an error that carries one, in another spelling. Any other text stays as it is."""
    if isinstance(text, BaseException):
        text = message_of(text)
    if isinstance(text, Phrase):
        return _filled(text.template, text.parts, spelling)
    return str(text)


def _filled(template: str, parts: tuple[Any, ...], spelling: Spelling) -> str:
    waiting = iter(parts)
    pieces = []
    for literal, name, value, _ in Formatter().parse(template):
        pieces.append(literal)
        if name:
            pieces.append(spelling(name, value or ""))
        elif name is not None:
            pieces.append(spelt(next(waiting), spelling))
    return "".join(pieces)
