"""Rewrites an SVG's styles in the CSS that resvg knows. It would draw a colour that it cannot parse black."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

import tinycss2
from tinycss2 import color4
from tinycss2.ast import AtRule, Declaration, QualifiedRule

_COLOURS = ("fill", "stroke", "color", "stop-color", "flood-color", "lighting-color", "background-color")
_KEYWORDS = {
    word.lower(): word for word in ("none", "inherit", "currentColor", "context-fill", "context-stroke")
}
_IN_LOWER_CASE = ("display", "visibility", "fill-rule", "clip-rule", "stroke-linecap", "stroke-linejoin")
_SIZES = ("width", "height")
# These change a drawing, and resvg passes over them without a word.
_IGNORED = re.compile("scale|rotate|translate|zoom|mask-image|-webkit-mask.*|animation(-name)?|[cr]?[xy]|r|d")
_WITHOUT_EFFECT = re.compile("-.*|cursor|pointer-events|transition.*|user-select|enable-background")
# A dark theme, a wider range of colours and a web font each leave a sound fallback.
_HARMLESS_RULE = re.compile(
    "^@(font|charset|namespace|page|keyframes|color-profile)|scheme: ?dark|color-gamut|display-p3|fonts?[./]"
)
_MOST_SUBSTITUTIONS = 5  # of variables within variables


class Styles:
    """`left_out` names what could not be put into terms that resvg knows."""

    def __init__(self, root: Element, elements: list[Element], sheets: list[Element]) -> None:
        self.left_out: set[str] = set()
        rules = [(sheet, list(self._rules(tinycss2.parse_stylesheet(sheet.text or "")))) for sheet in sheets]
        inline = {element: _declarations(element.get("style", "")) for element in elements}
        self._variables: defaultdict[str, set[str]] = defaultdict(set)
        for block in [*(block for _, each in rules for _, block in each), *inline.values()]:
            for declaration in block:
                if declaration.name.startswith("--"):
                    self._variables[declaration.name].add(_text(declaration.value))
        for sheet, each in rules:
            blocks = ((name, self._block(block, is_root=name == "svg")) for name, block in each)
            sheet.text = "\n".join(f"{selector}{{{block}}}" for selector, block in blocks if block)
        for element, declarations in inline.items():
            self._rewrite(element, declarations, is_root=element is root)

    def _rules(self, nodes: Iterable[object]) -> Iterator[tuple[str, list[Declaration]]]:
        """The selectors and declarations that hold in print."""
        for node in nodes:
            if isinstance(node, QualifiedRule):
                if any(part.type == "{} block" for part in node.content):
                    self.left_out.add("nested style rules")
                yield _text(node.prelude).replace(":root", "svg"), _declarations(node.content)
            elif isinstance(node, AtRule):
                rule = f"@{node.lower_at_keyword} {_text(node.prelude)}".strip()
                if re.fullmatch(r"@media (only )?(screen, ?)?(print|all)(, ?screen)?|@layer.*", rule):
                    yield from self._rules(tinycss2.parse_rule_list(node.content or []))
                elif not _HARMLESS_RULE.search(rule):
                    self.left_out.add(f"the style rule {rule!r}")

    def _rewrite(self, element: Element, declarations: list[Declaration], *, is_root: bool) -> None:
        styled = {declaration.lower_name for declaration in declarations}
        with_fallback = set()
        for name, written in list(element.attrib.items()):
            if name in _COLOURS or (name != "style" and "var(" in written):
                if value := self._value(name, written):
                    element.set(name, value)
                    with_fallback.add(name)
                else:
                    del element.attrib[name]
                    self.left_out.update(
                        [f"the {name} {written!r}"] * (bool(written.strip()) and name not in styled)
                    )
        for declaration in declarations if is_root else ():
            if declaration.lower_name in _SIZES and declaration.value:
                size = _text(declaration.value)
                element.attrib.update(
                    {declaration.lower_name: size} if re.search(r"(?i)\d(mm|cm|q|in|pt|pc)$", size) else {}
                )
        if "style" in element.attrib:
            element.set("style", self._block(declarations, with_fallback, is_root=is_root))

    def _block(self, declarations: list[Declaration], fallbacks: Iterable[str] = (), *, is_root: bool) -> str:
        """As in a browser, a value that is not understood leaves the one before it in force."""
        kept, unknown = [], {}
        known = set(fallbacks)
        for declaration in declarations:
            name, written = declaration.lower_name, _text(declaration.value)
            name = "background-color" if name == "background" else name
            if not written or (_WITHOUT_EFFECT.fullmatch(name) and not _IGNORED.fullmatch(name)):
                continue
            if _IGNORED.fullmatch(name) or (name in _SIZES and not is_root):
                self.left_out.update([f"the style property {name!r}"] * (written not in ("none", "auto")))
            elif value := self._value(name, written):
                kept.append(f"{name}:{value}{' !important' * declaration.important}")
                known.add(name)
            else:
                unknown[name] = written
        self.left_out.update(f"the {name} {value!r}" for name, value in unknown.items() if name not in known)
        return ";".join(kept)

    def _value(self, name: str, written: str) -> str | None:
        for _ in range(_MOST_SUBSTITUTIONS if "var(" in written else 0):
            pattern = r"var\(\s*(--[\w-]+)\s*(?:,((?:[^()]|\([^()]*\))*))?\)"
            written = re.sub(pattern, self._variable, written[:1000]).strip()
        if "var(" in written:
            return None
        if name in _COLOURS:
            return _paint(written)
        if name == "transform":
            return re.sub(r"(?<=[\d.])(px|deg)\b", "", written)
        return written.lower() if name in _IN_LOWER_CASE else written

    def _variable(self, use: re.Match[str]) -> str:
        """One that has several values depends on the element, and is left as it is."""
        values = self._variables.get(use[1]) or {use[2] or use[0]}
        return next(iter(values)) if len(values) == 1 else use[0]


def _paint(written: str) -> str | None:
    """In sRGB. A colour from a profile follows its sRGB fallback, and a fallback follows a gradient."""
    written = re.sub(r"(?i)\s+(icc-(named-)?color|device-\w+|cielab|cielch\w*)\(.*", "", written.strip())
    if server := re.fullmatch(r"""(?is)url\(\s*["']?(#[^"')]*?)["']?\s*\)\s*(.*)""", written):
        return f"url({server[1]}) {_paint(server[2]) or ''}".strip()
    if written.lower() in _KEYWORDS or re.fullmatch("#[0-9A-Fa-f]{6}", written):
        return _KEYWORDS.get(written.lower(), written)
    colour = color4.parse_color(written)
    if not isinstance(colour, color4.Color) or colour.space not in ("srgb", "hsl", "hwb"):
        return None
    channels = *colour.to("srgb").coordinates, colour.alpha
    return "#" + "".join(f"{round(255 * min(max(channel or 0, 0), 1)):02x}" for channel in channels)


def _declarations(source: object) -> list[Declaration]:
    nodes = tinycss2.parse_blocks_contents(source) if source else []
    return [node for node in nodes if isinstance(node, Declaration)]


def _text(tokens: Iterable[object]) -> str:
    return str(tinycss2.serialize(each for each in tokens if getattr(each, "type", "") != "comment")).strip()
