"""The script of a study's page, joined from the modules in `scripts/`."""

import base64
import hashlib
import re
from functools import cache
from importlib import resources
from typing import NamedTuple

from markupsafe import Markup

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+\.js)";\n', re.MULTILINE)


class Script(NamedTuple):
    """A script, and the checksum by which a page allows it and no other."""

    code: Markup
    checksum: str


@cache
def script() -> Script:
    """One module, since a page that is one file can import nothing. So no two may declare the same name."""
    modules: dict[str, str] = {}

    def add(name: str) -> None:
        code = resources.files("errw._report").joinpath("scripts", name).read_text(encoding="utf-8")
        for needed in _IMPORT.findall(code):
            if needed not in modules:
                add(needed)
        modules[name] = re.sub("(?m)^export ", "", _IMPORT.sub("", code))

    add("main.js")
    code = "\n".join(modules.values())
    return Script(Markup(code), base64.b64encode(hashlib.sha256(code.encode()).digest()).decode())
