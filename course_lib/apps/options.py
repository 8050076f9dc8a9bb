"""The library's messages name arguments. These put them as the command or the form does."""

import re
from collections.abc import Iterable

from course_lib.lessons.catalogue import CLAIM_METHODS, SETTINGS

_AS_FLAGS = {
    r"(?:Choose one, as in|Rename one, or say which with) columns=\{'(?:payment|paid_to_date)'.*": (
        "Name the column of payments with --column."
    ),
    r"Choose one, as in columns=.*": "Rename all but one.",
    r"(?:, or say which with|, say) columns=\{'(\w+)'.*": r": head it \1.",
    "cumulative=True or cumulative=False": "--cumulative or --incremental",
    "day_first=True": "--day-first",
    "day_first=False": "--no-day-first",
    r"\bbasis='(\w+)'": r"--basis \1",
}


def flag_of(name: str) -> str:
    """An option as the command spells it."""
    return "--" + name.replace("_", "-")


def label_of(name: str) -> str:
    """An option as the form labels it."""
    return SETTINGS[name].label if name in SETTINGS else name.replace("_", " ").capitalize()


def with_flags(message: str, options: Iterable[str]) -> str:
    """A message with flags for its arguments. A name in backticks must be among the `options`.

    >>> with_flags("Try max_delay=8 or weights='volume', with `sheet` and `prior`.", ["sheet"])
    'Try --max-delay 8 or --weights volume, with --sheet and `prior`.'
    """
    message = message.replace("Turn `link_ratios` on", "Say --link-ratios in their place")
    for name in options:
        message = message.replace(f"turn `{name}` on", f"add {flag_of(name)}")
        message = message.replace(f"turn `{name}` off", f"add {flag_of('no_' + name)}")
        message = message.replace(f"`{name}`", flag_of(name))
    for argument, flag in _AS_FLAGS.items():
        message = re.sub(argument, flag, message)
    for setting in (*SETTINGS.values(), *(s for m in CLAIM_METHODS.values() for s in m.takes)):
        argument, flag = setting.argument or setting.name, flag_of(setting.name)
        for choice in setting.choices:
            message = re.sub(rf"\b{argument}='{choice}'", f"{flag} {choice}", message)
        if "_" in argument:  # Any other name is an ordinary word too.
            message = re.sub(rf"(?<![\w`]){argument}=(?=\d)", f"{flag} ", message)
            message = re.sub(rf"(?<![\w`]){argument}(?![\w`=])", flag, message)
    return message


def with_labels(message: str) -> str:
    """A message with its options as the form names them."""
    message = message.replace("Turn `link_ratios` on", "Choose “Link ratios” in step 1")
    return re.sub(r"`(\w+)`", lambda found: f"“{label_of(found[1])}”", message)
