"""Django's `translate`, `static` and `url` tags, which here remember their output for each language and input.

They take the place of the originals in every template, and give the same text.
"""

from collections.abc import Callable, Sequence

from django import template
from django.template import Context, Node, defaulttags
from django.template.base import FilterExpression, Parser, Token
from django.templatetags import i18n, static
from django.utils.translation import get_language

register = template.Library()

MOST_REMEMBERED = 256


class Remembered(Node):
    child_nodelists = ()

    def __init__(self, node: Node, inputs: Sequence[FilterExpression]) -> None:
        self.node, self.inputs = node, inputs
        self.outputs: dict[tuple[object, ...], str] = {}

    def render(self, context: Context) -> str:
        key = (get_language(), context.autoescape, *[str(each.resolve(context)) for each in self.inputs])
        output = self.outputs.get(key)
        if output is None:
            if len(self.outputs) >= MOST_REMEMBERED:
                self.outputs.clear()
            output = self.outputs[key] = self.node.render(context)
        return output


def _is_quoted(word: str) -> bool:
    return word[0] in "'\"" and word.index(word[0], 1) == len(word) - 1


def _remembering(original: Callable[[Parser, Token], Node]) -> Callable[[Parser, Token], Node]:
    """Only a tag's plain form is remembered: one quoted word, and for `url` its positional arguments."""

    def compile_tag(parser: Parser, token: Token) -> Node:
        node, (_, first, *rest) = original(parser, token), token.split_contents()
        if not _is_quoted(first):
            return node
        if isinstance(node, defaulttags.URLNode) and not node.kwargs and not node.asvar:
            return Remembered(node, node.args)
        return node if rest else Remembered(node, ())

    return compile_tag


register.tag("translate", _remembering(i18n.do_translate))
register.tag("static", _remembering(static.do_static))
register.tag("url", _remembering(defaulttags.url))
