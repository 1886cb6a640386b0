"""Seeded damage to a file, and the check that a reader survives it without refusing everything."""

import random

from errw import FormatError

VERSIONS = 40
_MARKS = b'"\n\r\t,;{}[]<>\\@=-:/*#%09 \0\xff'


def garbled(content):
    """Versions of `content`: half with one byte changed, and half with up to three cuts and insertions."""
    draw = random.Random(content)
    for number in range(VERSIONS):
        is_slight, version = number % 2 == 0, content
        for _ in range(1 if is_slight else draw.randint(1, 3)):
            start = draw.randint(0, len(version))
            removed = 1 if is_slight else draw.choice([0, 1, 5, 40, len(version)])
            is_mark = is_slight or draw.random() < 0.5
            noise = bytes([draw.choice(_MARKS)]) if is_mark else draw.randbytes(draw.randint(0, 4))
            version = version[:start] + noise + version[start + removed :]
        yield version


def readings(content, path, read):
    """What `read` gives for `content` and for each garbled version that it does not refuse by name."""
    path.write_bytes(content)
    results = [read(path)]
    for version in garbled(content):
        path.write_bytes(version)
        try:
            results.append(read(path))
        except FormatError as error:
            assert path.name in str(error), version
    return results
