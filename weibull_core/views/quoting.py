"""One spelling of a command for cmd.exe, PowerShell and POSIX shells."""

import re
import shlex

_BARE = re.compile(r"[\w./=:+-]+")
# What one of the three still reads between double quotes. PowerShell takes typographic ones for quotes too.
_READ_IN_QUOTES = re.compile(r'["“”„$`!]|%[^%\s]+%|\\\\|\\$')
ONLY_POSIX = "One of its texts can be quoted only for a POSIX shell. On Windows, save the project and open that."


def command_line(words: list[str]) -> str:
    return " ".join(map(_quoted, words))


def is_portable(words: list[str]) -> bool:
    return not any(map(_READ_IN_QUOTES.search, words))


def _quoted(word: str) -> str:
    if _BARE.fullmatch(word):
        return word
    return f'"{word}"' if is_portable([word]) else shlex.quote(word)
