"""A quakerank building rebuilt in OpenSeesPy, which is a yardstick and no dependency.

Only the members' places, sections, loads and strengths come from quakerank. Each member is a force-based element: two
Gauss points carry its elastic part, and a point at each hinge carries a spring. A wall is a column between rigid arms,
and an infill is two trusses of half the strut's area. Hinges harden but never soften.
"""

import os
from itertools import count, pairwise

import numpy as np
import openseespy.opensees as ops

from quakerank.frame.floors import GRAVITY
from quakerank.frame.hinges import Action
from quakerank.frame.infill import struts
from quakerank.frame.members import Kind
from quakerank.frame.stiffness import torsion_constant

# What stands in for a rigid hinge.
STIFF_SPRING_RATIO = 300
GAUSS = (0.5 - 3**-0.5 / 2, 0.5 + 3**-0.5 / 2)
HINGE_WEIGHT = 0.01


def describe(response):
    """Plain numbers for each member, so that OpenSees is not timed for reading quakerank's arrays."""
    structure, hinges = response.structure, response.hinges
    members = structure.members
    torsion = torsion_constant(members)
    described = [
        {
            "kind": Kind(members.kind[i]),
            "axis": int(members.axis[i]),
            "points": members.points[members.nodes[i]],
            "length": float(members.length[i]),
            "size": members.size[i].tolist(),
            "modulus": float(members.modulus[i]),
            "rigidity": structure.rigidity[i].tolist(),
            "torsion": float(torsion[i]),
            "load": float(members.load[i]),
            "compression": float(structure.compression[i]),
            "hinges": [],
        }
        for i in range(len(members))
    ]
    for h in np.flatnonzero(hinges.action == Action.MOMENT):
        numbers = float(hinges.position[h]), hinges.strength[:, h].tolist(), hinges.hardening[:, h].tolist()
        described[hinges.member[h]]["hinges"].append((int(hinges.plane[h]), *numbers))
    if (infills := members.kind == Kind.INFILL).any():
        strut = struts(members, infills)
        for i, stiffness, strength in zip(np.flatnonzero(infills), strut.stiffness, strut.strength, strict=True):
            described[i] |= {"stiffness": float(stiffness), "strength": float(strength)}
    ratio = members.building.hinges.spring_ratio or STIFF_SPRING_RATIO
    return {"members": described, "floors": structure.floors, "spring_ratio": ratio}


class Model:
    """The building under gravity, ready to be pushed."""

    def __init__(self, described, *, system="Mumps", algorithm="KrylovNewton", tolerance=1e-6):
        ops.wipe()
        ops.logFile(os.devnull, "-noEcho")
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        self.tags, self.nodes, self.shared = count(1), {}, {}
        self.floors, self.ratio = described["floors"], described["spring_ratio"]
        members = described["members"]
        for axis, normal in enumerate(((0, 1, 0), (-1, 0, 0))):
            ops.geomTransf("PDelta", 1 + axis, *normal)
            ops.geomTransf("Linear", 3 + axis, *(-component for component in normal))
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        walls = [m["points"][ends].mean(axis=0) for m in members if m["kind"] == Kind.WALL for ends in ([0, 1], [2, 3])]
        for member in members:
            if member["kind"] == Kind.LINK:
                self._arm(member, walls)
            elif member["kind"] != Kind.INFILL:
                self._frame_member(member)
        self._diaphragms()
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system(system)
        ops.test("NormDispIncr", tolerance, 100)
        ops.algorithm(algorithm)
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        assert ops.analyze(1) == 0
        ops.loadConst("-time", 0.0)
        for member in members:
            if member["kind"] == Kind.INFILL:
                self._infill(member)

    def periods(self, how_many=3):
        return [2 * np.pi / value**0.5 for value in ops.eigen(how_many)]

    def push(self, axis, displacement, steps):
        """Roof displacement and base shear under the triangular pattern. It ends early where OpenSees gives up."""
        floors = self.floors
        shares = floors.weight * floors.height / (floors.weight @ floors.height)
        ops.pattern("Plain", 2, 1)
        for master, share in zip(self.masters, shares, strict=True):
            along_x, along_y, torque = share * floors.translation(axis)
            ops.load(master, along_x, along_y, 0, 0, 0, torque)
        roof = self.masters[-1], axis + 1
        origin, points = ops.nodeDisp(*roof), [(0.0, 0.0)]
        ops.integrator("DisplacementControl", *roof, displacement / steps)
        while len(points) <= steps and ops.analyze(1) == 0:
            points.append((ops.nodeDisp(*roof) - origin, ops.getLoadFactor(2)))
        return np.array(points).T

    def _node(self, point):
        key = tuple(round(coordinate, 6) for coordinate in point.tolist())
        if key not in self.nodes:
            self.nodes[key] = next(self.tags)
            ops.node(self.nodes[key], *key)
            if key[2] == 0:
                ops.fix(self.nodes[key], 1, 1, 1, 1, 1, 1)
        return self.nodes[key]

    def _once(self, command, kind, *arguments):
        key = (command, kind, *arguments)
        if key not in self.shared:
            self.shared[key] = next(self.tags)
            command(kind, self.shared[key], *arguments)
        return self.shared[key]

    def _spring(self, stiffness, strength, hardening):
        """Moment against curvature for a spring of this stiffness, where `stiffness` is already per unit weight."""
        (sagging, hogging), slopes = strength, [1 / (1 / stiffness + 1 / slope) for slope in hardening]
        if sagging == hogging:
            return self._once(ops.uniaxialMaterial, "Steel01", sagging, stiffness, slopes[0] / stiffness)
        sides = zip((1, -1), strength, slopes, strict=True)
        points = [s * v for s, m, k in sides for v in (m, m / stiffness, m + 100 * k, m / stiffness + 100)]
        return self._once(ops.uniaxialMaterial, "Hysteretic", *points, 1.0, 1.0, 0.0, 0.0, 0.0)

    def _elastic_section(self, member):
        modulus, area = member["modulus"], member["size"][0] * member["size"][1]
        inertia = [(rigidity or 1.0) * (1 + 1 / self.ratio) / modulus for rigidity in member["rigidity"]]
        shear = (1 / 1.2, 1e6) if member["kind"] == Kind.WALL else ()
        return self._once(ops.section, "Elastic", modulus, area, *inertia, modulus / 2.4, member["torsion"], *shear)

    def _hinge_sections(self, member):
        """Each place along the member that has a hinge, and its section."""
        length, at = HINGE_WEIGHT * member["length"], {}
        for plane, position, strength, hardening in member["hinges"]:
            stiffness = 6 * (self.ratio + 1) * member["rigidity"][plane] * HINGE_WEIGHT
            spring = self._spring(stiffness, strength, [length * slope for slope in hardening])
            at.setdefault(position, []).extend((spring, ("Mz", "My")[plane]))
        return {position: self._once(ops.section, "Aggregator", *parts) for position, parts in at.items()}

    def _frame_member(self, member):
        hinges = self._hinge_sections(member)
        sections = [self._elastic_section(member)] * 2 + list(hinges.values())
        weights = [0.5, 0.5] + [HINGE_WEIGHT] * len(hinges)
        rule = self._once(ops.beamIntegration, "UserDefined", len(sections), *sections, *GAUSS, *hinges, *weights)
        points, tag = member["points"], next(self.tags)
        ends = self._node((points[0] + points[1]) / 2), self._node((points[2] + points[3]) / 2)
        transformation = member["axis"] + (3 if member["kind"] == Kind.BEAM else 1)
        ops.element("forceBeamColumn", tag, *ends, transformation, rule, "-iter", 50, 1e-10)
        if member["load"]:
            ops.eleLoad("-ele", tag, "-type", "-beamUniform", -member["load"], 0.0)

    def _arm(self, member, wall_centres):
        start, end = member["points"][[0, 2]]
        on_it = [tuple(centre) for centre in wall_centres if ((start <= centre) & (centre <= end)).all()]
        modulus, inertia = member["modulus"], member["rigidity"][0] / member["modulus"]
        for pair in pairwise(
            dict.fromkeys(self._node(np.array(p)) for p in sorted([tuple(start), *on_it, tuple(end)]))
        ):
            properties = 1.0, modulus, modulus / 2.4, inertia, 1e-6, inertia
            ops.element("elasticBeamColumn", tag := next(self.tags), *pair, *properties, 3 + member["axis"])
            ops.eleLoad("-ele", tag, "-type", "-beamUniform", -member["load"], 0.0)

    def _infill(self, member):
        points = member["points"]
        modulus = member["stiffness"] * float(np.linalg.norm(points[3] - points[0]))
        material = self._once(ops.uniaxialMaterial, "Steel01", member["strength"], modulus, 1e-6)
        for start, end in ((0, 3), (1, 2)):
            ops.element("Truss", next(self.tags), self._node(points[start]), self._node(points[end]), 0.5, material)

    def _diaphragms(self):
        floors, self.masters = self.floors, []
        for level, height in enumerate(floors.height):
            master, mass_centre = next(self.tags), next(self.tags)
            for tag, place in ((master, floors.centre[level]), (mass_centre, floors.centre[level] + floors.offset)):
                ops.node(tag, *place, round(height, 6))
                ops.fix(tag, 0, 0, 1, 1, 1, 0)
            mass = floors.weight[level] / GRAVITY
            ops.mass(mass_centre, mass, mass, 0, 0, 0, floors.rotary_inertia[level])
            on_floor = [tag for (_, _, z), tag in self.nodes.items() if abs(z - height) < 1e-5]
            ops.rigidDiaphragm(3, master, mass_centre, *on_floor)
            self.masters.append(master)
