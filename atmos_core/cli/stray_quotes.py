r"""Mending the arguments after a quoted folder that ends in a backslash, as Windows PowerShell's Tab key writes one.

In `--mark ".\Year 12\" -o marks.xlsx`, Windows takes \" for a quote within the text. So the folder's argument runs on
to the end of the line, or to the next quote, and from there it is split only at the spaces that were inside quotes.
"""

import os
from collections.abc import Collection, Sequence

_KEPT_SPACE = "\0"  # no argument can hold it


def without_stray_quotes(arguments: Sequence[str], path_options: Collection[str]) -> list[str]:
    waiting, mended = list(arguments), [""]
    while waiting:
        argument = waiting.pop(0)
        path, quote, rest = argument.partition('"')
        is_a_path = mended[-1] in path_options or argument.partition("=")[0] in path_options
        if not (is_a_path and quote and rest[:1] in ("", " ")) or os.path.lexists(argument):
            mended.append(argument)
            continue
        mended.append(path)
        while rest and waiting and not rest.endswith('"') and not waiting[0].startswith("-"):
            rest += _KEPT_SPACE + waiting.pop(0)
        waiting[:0] = [word.replace(_KEPT_SPACE, " ") for word in rest.split(" ") if word]
    return mended[1:]
