"""Writes a figure as SVG, with its labels as outlines.

matplotlib's own SVG backend has FreeType set every label twice, and spells out the style of every dot. This
one looks each letter up once. It draws lines, shapes and text, and neither images nor hatching.
"""

import html
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple, cast

import numpy as np
from matplotlib import font_manager, ft2font
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Transform

_POINTS_AN_INCH = 72
# Letters are measured and outlined at this size, and then scaled.
_EM = text_to_path.FONT_SCALE
if hasattr(ft2font, "Kerning"):
    _KERNING, _NO_HINTING = ft2font.Kerning.UNFITTED, ft2font.LoadFlags.NO_HINTING
else:  # Before matplotlib 3.10.
    _KERNING, _NO_HINTING = vars(ft2font)["KERNING_UNFITTED"], vars(ft2font)["LOAD_NO_HINTING"]
_COMMANDS = {int(Path.MOVETO): "M", int(Path.LINETO): "L", int(Path.CURVE3): "Q", int(Path.CURVE4): "C"}
_CAPS = {"butt": "butt", "round": "round", "projecting": "square"}
# Letters of right-to-left scripts, accents that combine, and invisible characters depend on their neighbours.
_STANDING_ALONE = {"L", "EN", "ES", "ET", "CS", "WS", "ON"}


def svg(figure: Figure) -> bytes:
    """`figure` as the content of an SVG file."""
    width, height = figure.get_size_inches() * _POINTS_AN_INCH
    renderer, dpi = _Renderer(width, height), figure.dpi
    figure.set_dpi(_POINTS_AN_INCH)
    try:
        figure.draw(renderer)
    finally:
        figure.set_dpi(dpi)
    lines = [
        '<?xml version="1.0" encoding="utf-8"?>',
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" version="1.1" '
        f'width="{width:g}pt" height="{height:g}pt" viewBox="0 0 {width:g} {height:g}">',
        "<defs>",
        *(f'<path id="{name}" d="{outline}"/>' for outline, name in renderer.shapes.items()),
        *(f'<clipPath id="{name}"><path d="{edge}"/></clipPath>' for edge, name in renderer.clips.items()),
        "</defs>",
        # matplotlib's y runs upwards, and SVG's downwards.
        f'<g transform="matrix(1 0 0 -1 0 {height:g})">',
        *renderer.elements,
        "</g>",
        "</svg>\n",
    ]
    return "\n".join(lines).encode()


class _Renderer(RendererBase):
    """Collects the elements of an SVG, and the names of the shapes and clipping paths that they refer to."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__()
        self._size = width, height
        self.elements: list[str] = []
        self.shapes: dict[str, str] = {}
        self.clips: dict[str, str] = {}
        self._font_files: dict[FontProperties, str] = {}

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def draw_path(
        self,
        gc: GraphicsContextBase,
        path: Path,
        transform: Transform,
        rgbFace: Any = None,
    ) -> None:
        # Only a line can be cut at the figure's edge, or lose points, without harm.
        is_line = rgbFace is None
        outline = _outline(
            path, transform, (0, 0, *self._size) if is_line else None, is_line and path.should_simplify
        )
        if outline:
            self.elements.append(f'<path d="{outline}"{_paint(gc, rgbFace)}{self._clip(gc)}/>')

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        points = trans.transform(path.vertices)
        shape = self._shape(_outline(marker_path, marker_trans))
        uses = "".join(
            f'<use xlink:href="#{shape}" x="{x:g}" y="{y:g}"/>'
            for x, y in points[np.isfinite(points).all(axis=1)].round(2).tolist()
        )
        self.elements.append(f"<g{_paint(gc, rgbFace)}{self._clip(gc)}>{uses}</g>")

    def draw_path_collection(self, gc: GraphicsContextBase, *parts: Any, **options: Any) -> None:
        """Dots that differ only in place and colour share one shape."""
        transform, paths, sizes, offsets, offset_transform, faces, _, linewidths, *_ = parts
        if not (len(paths) == len(sizes) == 1 and len(faces) == len(offsets) > 1) or np.any(linewidths):
            super().draw_path_collection(gc, *parts, **options)
            return
        shape = self._shape(_outline(paths[0], Affine2D(sizes[0]) + transform))
        points = np.asarray(offset_transform.transform(offsets)).round(2)
        drawn = np.isfinite(points).all(axis=1)
        uses = "".join(
            f'<use xlink:href="#{shape}" x="{x:g}" y="{y:g}"{_colour("fill", *face)}/>'
            for (x, y), face in zip(points[drawn].tolist(), faces[drawn].tolist(), strict=True)
        )
        self.elements.append(f"<g{self._clip(gc)}>{uses}</g>")

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        if ismath or (line := _line(self._font_file(prop), s)) is None:
            return super().get_text_width_height_descent(s, prop, ismath)
        scale = prop.get_size_in_points() / _EM
        return line.width * scale, line.height * scale, line.descent * scale

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        # Outlines cannot be searched for. A comment may not have two hyphens in a row.
        self.elements.append(f"<!-- {html.escape(s, quote=False).replace('--', '- - ')} -->")
        if ismath or (line := _line(self._font_file(prop), s)) is None:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            return
        turn = f" rotate({angle:g})" if angle else ""
        place = f"translate({x:.2f} {y:.2f}){turn} scale({prop.get_size_in_points() / _EM:g})"
        uses = "".join(
            f'<use xlink:href="#{self._shape(outline)}" x="{left:.1f}"/>' for outline, left in line.letters
        )
        text = f'<g transform="{place}"{_colour("fill", *gc.get_rgb())}>{uses}</g>'
        self.elements.append(f"<g{clip}>{text}</g>" if (clip := self._clip(gc)) else text)

    def _font_file(self, font: FontProperties) -> str:
        if (file := self._font_files.get(font)) is None:
            file = self._font_files[font.copy()] = font_manager.findfont(font)
        return file

    def _shape(self, outline: str) -> str:
        return self.shapes.setdefault(outline, f"s{len(self.shapes)}")

    def _clip(self, gc: GraphicsContextBase) -> str:
        path, transform = gc.get_clip_path()
        if path is not None:
            edge = _outline(cast("Path", path), transform)
        elif (box := gc.get_clip_rectangle()) is not None:
            left, bottom, right, top = box.extents
            edge = f"M{left:.2f} {bottom:.2f}H{right:.2f}V{top:.2f}H{left:.2f}z"
        else:
            return ""
        name = self.clips.setdefault(edge, f"c{len(self.clips)}")
        return f' clip-path="url(#{name})"'


def _outline(
    path: Path,
    transform: Transform | None = None,
    within: tuple[float, float, float, float] | None = None,
    simplify: bool = False,
) -> str:
    """`path` as SVG's path data, to a hundredth of a point."""
    cleaned = path.cleaned(transform, remove_nans=True, clip=within, simplify=simplify, curves=True)
    points, codes = np.asarray(cleaned.vertices).round(2).tolist(), np.asarray(cleaned.codes).tolist()
    parts, last = [], None
    for (x, y), code in zip(points, codes, strict=True):
        if command := _COMMANDS.get(code):
            # The further points of a curve, or of a run of lines, follow without a command.
            parts.append(f"{' ' if command == last != 'M' else command}{x:g} {y:g}")
        elif code == Path.CLOSEPOLY:
            parts.append("z")
        last = command
    return "".join(parts)


def _paint(gc: GraphicsContextBase, face: Sequence[float] | None) -> str:
    """The attributes for the inside and the edge of a shape."""
    fill = ' fill="none"'
    if face is not None:
        alpha = gc.get_alpha() if gc.get_forced_alpha() or len(face) == 3 else face[3]
        fill = _colour("fill", *face[:3], alpha)
        if alpha == 1 and not gc.get_antialiased():
            # The cells of a colour bar overlap a little, or a viewer would show the seams between them.
            return (
                f'{fill}{_colour("stroke", *face[:3], alpha)} stroke-width="0.3" shape-rendering="crispEdges"'
            )
    if not gc.get_linewidth():
        return fill
    stroke = (
        f'{_colour("stroke", *gc.get_rgb())} stroke-width="{gc.get_linewidth():g}"'
        f' stroke-linejoin="{gc.get_joinstyle()}" stroke-linecap="{_CAPS[gc.get_capstyle()]}"'
    )
    offset, dashes = gc.get_dashes()
    if dashes is not None:
        lengths = ",".join(f"{length:g}" for length in np.asarray(dashes))
        stroke += f' stroke-dasharray="{lengths}" stroke-dashoffset="{offset:g}"'
    return fill + stroke


@lru_cache(maxsize=1024)
def _colour(part: str, red: float, green: float, blue: float, alpha: float) -> str:
    opacity = "" if alpha == 1 else f' {part}-opacity="{alpha:g}"'
    return f' {part}="{to_hex((red, green, blue))}"{opacity}'


class _Letter(NamedTuple):
    """A glyph's number in its font, its outline, the step to the next, and how low and high it reaches."""

    glyph: Any
    outline: str
    advance: float
    bottom: float
    top: float


class _Line(NamedTuple):
    """The outline and the place of each letter of a line of text, and the line's size."""

    letters: list[tuple[str, float]]
    width: float
    height: float
    descent: float


@lru_cache(maxsize=1024)
def _line(font_file: str, text: str) -> _Line | None:
    """`text` set letter by letter, with kerning. None if it cannot be set that way."""
    letters = [letter for character in text if (letter := _letter(font_file, character))]
    if not letters or len(letters) < len(text):
        return None
    font, places = _font(font_file), [0.0]
    for letter, following in pairwise(letters):
        kerning = font.get_kerning(letter.glyph, following.glyph, _KERNING) / 64
        places.append(places[-1] + letter.advance + kerning)
    bottom, top = min(letter.bottom for letter in letters), max(letter.top for letter in letters)
    outlines = [(letter.outline, x) for letter, x in zip(letters, places, strict=True) if letter.outline]
    return _Line(outlines, places[-1] + letters[-1].advance, top - bottom, -bottom)


@cache
def _letter(font_file: str, character: str) -> _Letter | None:
    """None if the font lacks `character`, or if its shape or place depends on its neighbours."""
    font = _font(font_file)
    glyph = font.get_char_index(ord(character))
    if not glyph or unicodedata.bidirectional(character) not in _STANDING_ALONE:
        return None
    advance = font.load_glyph(glyph, _NO_HINTING).linearHoriAdvance / 65536
    points, codes = font.get_path()
    if not len(points):
        return _Letter(glyph, "", advance, 0, 0)
    heights = points[codes != Path.CLOSEPOLY, 1].tolist()
    return _Letter(glyph, _outline(Path(points, codes)), advance, min(heights), max(heights))


def _font(file: str) -> ft2font.FT2Font:
    # matplotlib shares this object, and others change its size.
    font = font_manager.get_font(file)
    font.set_size(_EM, _POINTS_AN_INCH)
    return font
