"""The library's table of options, and keywords as the options' values."""

import functools
import inspect
import itertools
import textwrap
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, Optional, TypeVar

from . import _library
from ._library import decode, library
from ._values import is_sequence, plain, scalar_text

CommandFunction = TypeVar("CommandFunction", bound=Callable[..., Any])

# These options write a pair of numbers as LOW:HIGH. All others write lists with commas.
RANGE_OPTIONS = ("over", "figure")


class Option(NamedTuple):
    name: str
    argument: str = ""
    help: str = ""
    kind: int = _library.OPTION_TEXT
    traits: int = 0


def _entries(at: Callable[[int], Any]) -> Iterator[Any]:
    return itertools.takewhile(bool, map(at, itertools.count()))


@functools.cache
def commands() -> dict[str, dict[str, Option]]:
    """The options that each command takes from a library's caller, by their keywords."""
    table: dict[str, dict[str, Option]] = {}
    for command in _entries(library.mis_command_at):
        options = table[decode(command[0].name)] = {}
        for entry in _entries(functools.partial(library.mis_command_option, command)):
            found = entry[0]
            texts = (decode(text or b"") for text in (found.name, found.argument, found.help))
            name, argument, words = texts
            if not found.traits & _library.PROGRAM:
                option = Option(name, argument, words, found.kind, found.traits)
                options[name.replace("-", "_")] = option
    return table


def _joined(value: Any, separator: str, what: str) -> str:
    """A list of lists is a partition, which is written 1,2/3,4."""
    value = plain(value)
    if not is_sequence(value):
        return scalar_text(value, what)
    items = [plain(item) for item in value]
    nested = what == "partition" and any(map(is_sequence, items))
    if nested:
        return "/".join(_joined(item, separator, "a subset") for item in items)
    return separator.join(scalar_text(item, what) for item in items)


def _texts(option: Option, keyword: str, value: Any) -> list[Optional[str]]:
    value = plain(value)
    if option.kind == _library.OPTION_FLAG:
        if value not in (True, False):
            raise ValueError(f"{keyword} is True or False, not {value!r:.60}")
        return [None] if value else []
    if isinstance(value, bool) and option.help:
        raise ValueError(f"{keyword} takes {option.argument}, not {value}")
    if isinstance(value, Mapping):
        separator = ":" if option.name in RANGE_OPTIONS else ","
        return [f"{key}={_joined(item, separator, keyword)}" for key, item in value.items()]
    if option.traits & _library.REPEATS and is_sequence(value):
        return [text for item in value for text in _texts(option, keyword, item)]
    return [_joined(value, ",", keyword)]


def settings(command: str, keyword: str, value: Any) -> list[tuple[str, Optional[str]]]:
    """The names and values that the command line would give. None leaves an option out.

    An unknown keyword is passed on, so that the library can say what was probably meant.
    """
    option = commands()[command].get(keyword.replace("mize", "mise"))
    if option is None:
        return [(keyword.replace("_", "-"), str(value))]
    return [] if value is None else [(option.name, text) for text in _texts(option, keyword, value)]


def _annotation(option: Option) -> object:
    known = {_library.OPTION_FLAG: bool, _library.OPTION_COUNT: Optional[int],
             _library.OPTION_NUMBER: Optional[float], _library.OPTION_CHOICE: Optional[str]}
    return known.get(option.kind, Any)


def with_options(function: CommandFunction) -> CommandFunction:
    """Completes a command's signature and help from the library's table of its options."""
    signature = inspect.signature(function)
    parameters = {name: parameter for name, parameter in signature.parameters.items()
                  if parameter.kind is not parameter.VAR_KEYWORD}
    lines = [inspect.getdoc(function) or "", "", "Options:"]
    for keyword, option in commands()[function.__name__].items():
        if option.traits & _library.OPERAND:
            continue
        flag = option.kind == _library.OPTION_FLAG
        parameters.setdefault(keyword, inspect.Parameter(
            keyword, inspect.Parameter.KEYWORD_ONLY, default=False if flag else None,
            annotation=_annotation(option)))
        entry = f"{keyword} ({'True or False' if flag else option.argument}): {option.help}"
        lines += textwrap.wrap(entry, 88, initial_indent="    ", subsequent_indent="        ")
    lines += ["    progress: True, False, or a function of (stage, done, total). By default a long",
              "        call shows its progress in a terminal or a notebook", "",
              "Nothing is written unless an option names a file or a folder."]
    function.__doc__ = "\n".join(lines)
    setattr(function, "__signature__", signature.replace(parameters=list(parameters.values())))
    return function
