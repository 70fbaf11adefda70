"""Every known difference between OpenSees's Tcl and OpenSeesPy.

A command that has no row is passed on as it is. A new row needs a form in
tests/opensees/scripts/tcl_forms.py, and a line in docs/tcl.md.
"""

from dataclasses import dataclass
from typing import Any

from fsopensees.opensees.model import Command
from fsopensees.opensees.scripts.tcl.forms import (
    analysis,
    beams,
    damping,
    definitions,
    elements,
    loads,
    nodes,
    sections,
    springs,
)
from fsopensees.opensees.scripts.tcl.forms.definitions import defined
from fsopensees.opensees.scripts.tcl.forms.state import Rewrite, TclState
from fsopensees.opensees.scripts.tcl.words import Untranslatable


@dataclass(frozen=True)
class Difference:
    commands: str  # separated by spaces, as are the kinds
    kinds: str  # the command's first word; empty for every kind that has no row of its own
    rewrite: Rewrite
    spreads_lists: bool = True  # False where it matters that a list is one word


def ignored(args: list[Any], tcl: TclState) -> list[Command]:
    return []


def refused(reason: str, cure: str) -> Rewrite:
    def rewrite(args: list[Any], tcl: TclState) -> list[Command]:
        raise Untranslatable(reason, cure)

    return rewrite


def without(name: str, flags: str, cure: str) -> Rewrite:
    """The command as it is, unless it has one of these options."""

    def rewrite(args: list[Any], tcl: TclState) -> list[Command]:
        for flag in flags.split():
            if flag in args:
                raise Untranslatable(f"OpenSeesPy does not read its option {flag}", cure)
        return [(name, tuple(args))]

    return rewrite


def uncompared(name: str) -> Rewrite:
    def rewrite(args: list[Any], tcl: TclState) -> list[Command]:
        tcl.note(
            f"Tcl and OpenSeesPy each have their own reader for {name} {args[0]}, and the two have not been "
            "compared. Check the periods against those of your own OpenSees."
        )
        return [(name, tuple(args))]

    return rewrite


ABSENT = "OpenSeesPy does not have it"
OTHER_ARGUMENTS = "OpenSeesPy gives its arguments other meanings"

# A kind's name in Tcl, and in OpenSeesPy. The rows below use the latter.
SYNONYMS = {
    "geomTransf": {"LinearWithPDelta": "PDelta"},
    "pattern": {"MultiSupport": "MultipleSupport", "MultipleSupportExcitation": "MultipleSupport"},
    "beamIntegration": {"NewtoCotes": "NewtonCotes"},
    "rigidLink": {"-beam": "beam", "-bar": "bar"},
    "uniaxialMaterial": {"Hardening2": "Hardening", "PinchingLimitState": "PinchingLimitStateMaterial"},
    "nDMaterial": {"InitStressMaterial": "InitStress", "PlasticDamageConcrete": "PlasticDamageConcrete3d"},
    "section": {
        **dict.fromkeys(("fiberSec", "FiberSec"), "Fiber"),
        **dict.fromkeys(("Generic1D", "Generic1d"), "Uniaxial"),
        "fiberSecAsym": "FiberAsym",
        "fiberSecThermal": "FiberThermal",
        "AddDeformation": "Aggregator",
        "Iso2spring": "Isolator2spring",
        "Elliptical2": "Elliptical",
    },
    "element": {
        **dict.fromkeys(("SFPBearing", "singlePFBearing", "SPFBearing"), "singleFPBearing"),
        **dict.fromkeys(("RJWatsonBearing", "EQSBearing"), "RJWatsonEqsBearing"),
        **dict.fromkeys(("TPFbearing", "TPF"), "TFP"),
        "elasticBeam": "elasticBeamColumn",
        "ForceBeamColumn": "forceBeamColumn",
        "elastomericBearingBW": "elastomericBearingBoucWen",
        "MultiFPB2d": "MultiFP2d",
    },
}

DIFFERENCES = (
    # Translated.
    Difference("model", "", definitions.model),
    Difference("wipe", "", definitions.wipe),
    Difference("remove", "", definitions.remove),
    *(
        Difference(name, "", defined(name))
        for name in (*definitions.RETAGGED, "damping", "frictionModel", "limitCurve", "hystereticBackbone")
    ),
    Difference("node", "", nodes.node),
    Difference("mass", "", nodes.mass),
    Difference("fix", "", nodes.fix),
    Difference("nodeCoord", "", nodes.coordinate),
    Difference("section", "", sections.section),
    Difference("section", " ".join(sections.FIBRE_SECTIONS), sections.of_fibres),
    Difference("section", "Aggregator", sections.aggregator),
    *(Difference(name, "", sections.fibres(name)) for name in ("patch", "layer", "fiber")),
    Difference("element", "", beams.any_element),
    Difference(
        "element",
        "forceBeamColumn nonlinearBeamColumn elasticForceBeamColumn forceBeamColumnCBDI forceBeamColumnCSBDI "
        "dispBeamColumn dispBeamColumnNL timoshenkoBeamColumn",
        beams.integrated,
    ),
    Difference("element", " ".join(beams.HINGE_RULES), beams.with_hinges),
    Difference("element", "zeroLength", springs.zero_length),
    Difference("element", "zeroLengthSection", springs.zero_length_section),
    Difference("element", "truss Truss corotTruss CorotTruss", elements.truss),
    Difference("element", "quad stdQuad", elements.all_or_none(start=9, count=4)),
    Difference("element", "stdBrick bbarBrick", elements.all_or_none(start=11, count=3)),
    Difference("block2D", "", elements.block("block2D", kind_at=4), spreads_lists=False),
    Difference("block3D", "", elements.block("block3D", kind_at=5), spreads_lists=False),
    Difference("pattern", "", loads.with_series("pattern"), spreads_lists=False),
    Difference("pattern", "Uniform", loads.old_excitation, spreads_lists=False),
    Difference("groundMotion", "", loads.with_series("groundMotion"), spreads_lists=False),
    Difference("eleLoad", "", loads.on_elements),
    Difference("rayleigh", "", damping.rayleigh),
    Difference("region", "", damping.region, spreads_lists=False),
    *(Difference(name, "", analysis.modal(name)) for name in ("modalDamping", "modalDampingQ")),
    Difference("setParameter", "", analysis.set_parameter, spreads_lists=False),
    Difference("constraints", "", analysis.constraints),
    Difference("system", "", analysis.system),
    *(
        Difference(name, "", analysis.setting(name))
        for name in ("numberer", "test", "algorithm", "integrator")
    ),
    Difference("analysis", "", analysis.analysis),
    Difference("wipeAnalysis", "", analysis.wipe_analysis),
    Difference("eigen", "", analysis.eigen),
    Difference("analyze", "", analysis.analyze),
    Difference("recorder", "Node", analysis.node_recorder),
    # Only for show.
    Difference(
        "print prp vrp vup vpn viewWindow plane projection fill port display console video play reliability",
        "",
        ignored,
        spreads_lists=False,
    ),
    # Passed on with a note: soil, contact and bearings that few buildings use.
    Difference(
        "element",
        "enhancedQuad bbarQuad mixedQuad nineNodeMixedQuad nineNodeQuad quad9n quad8n tri6n quadUP "
        "brickUP bbarQuadUP bbarBrickUP 9_4_QuadUP 20_8_BrickUP zeroLengthContact2D zeroLengthContact3D "
        "zeroLengthRocking multipleShearSpring MSS multipleNormalSpring MNS KikuchiBearing "
        "elastic2dGNL element2dGNL inelastic2dYS01 inelastic2dYS02 inelastic2dYS03 quadWithSensitivity "
        "bbarBrickWithSensitivity 20NodeBrick YamamotoBiaxialHDR",
        uncompared("element"),
    ),
    Difference(
        "nDMaterial",
        "PressureIndependMultiYield PressureDependMultiYield PressureDependMultiYield02 CapPlasticity "
        "PressureDependMultiYield03 MultiYieldSurfaceClay FluidSolidPorous MultiaxialCyclicPlasticity MCP "
        "Damage2p",
        uncompared("nDMaterial"),
    ),
    Difference(
        "uniaxialMaterial",
        "PySimple1 PySimple2 PyLiq1 TzSimple1 TzSimple2 TzLiq1 QzSimple1 QzSimple2 QzLiq1",
        uncompared("uniaxialMaterial"),
    ),
    # Refused.
    Difference(
        "load", "", without("load", "-const -pattern", "Put the load inside the braces of its pattern")
    ),
    Difference("sp", "", without("sp", "-subtractInit", "Give the whole displacement instead")),
    Difference(
        "element",
        "forceBeamColumnThermal dispBeamColumnThermal forceBeamColumnWarping elasticForceBeamColumnWarping "
        "dispBeamColumnWithSensitivity dispBeamColumnInt gradientInelasticBeamColumn dispBeamColumnAsym "
        "dispBeamAsym mixedBeamColumnAsym mixedBeamAsym",
        refused(OTHER_ARGUMENTS, "Use forceBeamColumn or dispBeamColumn"),
    ),
    Difference("element", "Joint3D Joint3d", refused("OpenSeesPy cannot read it", "Use zeroLength springs")),
    Difference(
        "uniaxialMaterial",
        "Bilinear Clough clough CloughHenry CloughDamage Clough_Damage Pinching pinching PinchingDamage "
        "Pinching_Damage",
        refused(ABSENT, "Use IMKBilin, IMKPeakOriented or IMKPinching, which succeeded it"),
    ),
    Difference("uniaxialMaterial", "Concrete03 Concrete3", refused(ABSENT, "Use Concrete02")),
    Difference("uniaxialMaterial", "Bond01 Bond1 Bond02 Bond2", refused(ABSENT, "Use Bond_SP01")),
    Difference("section", "UCFiber FiberInt", refused(ABSENT, "Use section Fiber")),
    Difference("mp", "", refused(ABSENT, "Use equalDOF, rigidLink or rigidDiaphragm")),
    Difference("updateMaterials", "", refused(ABSENT, "Use setParameter")),
    Difference(
        "defaultUnits", "", refused("it would set no variables", "Set the units that you use with `set`")
    ),
    Difference(
        "damageModel cyclicModel yieldSurface_BC ysEvolutionModel plasticMaterial Hfiber loadPackage",
        "",
        refused(ABSENT, "Use a material or an element that does without it"),
    ),
)

ROWS = {
    (command, kind): row
    for row in DIFFERENCES
    for command in row.commands.split()
    for kind in row.kinds.split() or [""]
}
COMMANDS = frozenset(command for command, _ in ROWS)
