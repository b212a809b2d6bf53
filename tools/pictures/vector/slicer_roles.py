"""What a slicer's project means by each part of a 3MF. The meshes themselves all look solid."""

from collections import defaultdict
from collections.abc import Mapping
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np
from numpy.typing import NDArray

from .projection import Role

_ROLES = {
    **dict.fromkeys(("negative_part", "NegativeVolume"), Role.NEGATIVE),
    **dict.fromkeys(("modifier_part", "ParameterModifier"), Role.MODIFIER),
    **dict.fromkeys(("support_blocker", "support_enforcer", "SupportBlocker", "SupportEnforcer"), Role.GUIDE),
}


class SlicerRoles:
    """Bambu Studio and OrcaSlicer give a role to an object, and PrusaSlicer to a range of its triangles."""

    def __init__(self, parts: Mapping[str, bytes]) -> None:
        self._ranges: defaultdict[str, list[tuple[slice, Role]]] = defaultdict(list)
        for part in _settings(parts, "model_settings").iter("part"):
            self._note(part.attrib["id"], slice(None), part.get("subtype"))
        for owner in _settings(parts, "slic3r_pe_model").iter("object"):
            for volume in owner.iter("volume"):
                triangles = slice(int(volume.attrib["firstid"]), int(volume.attrib["lastid"]) + 1)
                for setting in volume.iterfind("metadata[@key='volume_type']"):
                    self._note(owner.attrib["id"], triangles, setting.get("value"))

    def of_triangles(self, object_id: str, count: int) -> NDArray[np.integer]:
        roles = np.full(count, Role.SOLID)
        for triangles, role in self._ranges[object_id]:
            roles[triangles] = role
        return roles

    def _note(self, object_id: str, triangles: slice, name: str | None) -> None:
        if name in _ROLES:
            self._ranges[object_id].append((triangles, _ROLES[name]))


def _settings(parts: Mapping[str, bytes], name: str) -> ElementTree.Element:
    """Parsed without namespaces, since an embossed SVG or text is noted under a prefix that is undeclared."""
    parser, tree = expat.ParserCreate(), ElementTree.TreeBuilder()
    parser.StartElementHandler, parser.EndElementHandler = tree.start, tree.end
    parser.Parse(parts.get(f"metadata/{name}.config") or b"<config/>", True)
    return tree.close()
