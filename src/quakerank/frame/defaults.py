"""Which of the values that matter a building file left to their defaults."""

import numpy as np

from quakerank.frame.members import Kind, Members

_STIRRUPS = ("stirrup_diameter", "stirrup_spacing")
_LISTED = {
    Kind.COLUMN: ("columns", ("reinforcement_ratio", *_STIRRUPS)),
    Kind.BEAM: ("beams", ("top_ratio", "bottom_ratio", *_STIRRUPS)),
    Kind.WALL: ("walls", ("reinforcement_ratio", *_STIRRUPS)),
    Kind.INFILL: ("infills", ("compressive_strength", "bond_strength")),
}


def defaults_used(members: Members) -> list[str]:
    """As "table.key = value", for each default that any member takes."""
    found = []
    for kind, (table, keys) in _LISTED.items():
        sections = [members.sections[code] for code in np.unique(members.section[members.kind == kind])]
        for key in keys:
            if unset := [section for section in sections if key not in section.model_fields_set]:
                found.append(f"{table}.{key} = {getattr(unset[0], key):g}")
    return found
