"""Forms of Tcl commands that OpenSeesPy would misread, each beside a plain form that means the same in Tcl.

The meanings come from the source of OpenSees 3.8. Each form adds to a cantilever, whose tip is then shaken.
"""

# ruff: noqa: E501
from dataclasses import dataclass

# The tip is node 2. Node 3 is a support at the same place, for springs, and node 4 is a second tip.
PLANE = """
model basic -ndm 2 -ndf 3
node 1 0 0; node 2 0 3 -mass 10 10 5; node 3 0 3; fix 1 1 1 1; fix 3 1 1 1
geomTransf Linear 1
element elasticBeamColumn 1 1 2 0.01 3e5 0.03 1
uniaxialMaterial Elastic 1 3e5
uniaxialMaterial Elastic 2 4000 0 500
uniaxialMaterial Elastic 3 700 0 9000
section Elastic 11 3e5 0.01 0.03
section Elastic 12 3e5 0.02 0.01
"""
SPACE = """
model basic -ndm 3 -ndf 6
node 1 0 0 0; node 2 0 3 0 -mass 10 10 10 5 5 5; node 3 0 3 0; fix 1 1 1 1 1 1 1; fix 3 1 1 1 1 1 1
geomTransf Linear 1 0 0 1
element elasticBeamColumn 1 1 2 0.01 3e5 1e5 0.02 0.02 0.03 1
uniaxialMaterial Elastic 1 3e5
uniaxialMaterial Elastic 2 4000 0 500
"""
WALL = """
model basic -ndm 2 -ndf 2
node 1 0 0; node 2 0 3 -mass 10 10; node 3 3 0; node 4 3 3; fix 1 1 1; fix 3 1 1
nDMaterial ElasticIsotropic 1 3e4 0.2
"""
CUBE = """
model basic -ndm 3 -ndf 3
foreach {n x y z} {1 0 0 0  3 1 0 0  4 1 1 0  5 0 1 0} {node $n $x $y $z; fix $n 1 1 1}
foreach {n x y z} {2 0 0 1  6 1 0 1  7 1 1 1  8 0 1 1} {node $n $x $y $z -mass 10 10 10}
nDMaterial ElasticIsotropic 1 3e4 0.2
"""
SHAKE = """
proc shake {} {
    timeSeries Trig 99 0 9 0.3
    pattern Plain 99 99 {load 2 {*}[lrange {100 80 60 40 30 20} 0 [llength [nodeDisp 2]]-1]}
    constraints Transformation; numberer Plain; system FullGeneral; test NormDispIncr 1e-11 50
    algorithm Newton; integrator Newmark 0.5 0.25; analysis Transient
    if {[analyze 30 0.02] != 0} {error "no convergence"}
    nodeDisp 2
}
"""


@dataclass(frozen=True)
class Form:
    written: str
    plain: str
    note: str = ""  # part of what the user must be told
    base: str = PLANE


def spring(options, damping=""):
    return f"element zeroLength 5 3 2 {options}; {damping}"


def springs(*options):
    return "; ".join(f"element zeroLength {5 + i} {words}" for i, words in enumerate(options))


def beam(words, kind="forceBeamColumn"):
    return f"element {kind} 5 1 2 {words}"


def fibres(body, options="", kind="Fiber"):
    return f"section {kind} 5 {options} {{{body}}}; {beam('3 5 1')}"


def loaded(*loads):
    return "pattern Plain 1 Constant {" + "; ".join(f"eleLoad {load}" for load in loads) + "}"


def ground(series):
    return f"timeSeries {series}; pattern UniformExcitation 1 1 -accel 1"


STIFFNESS = "rayleigh 0 0 0.02 0"
BOX = "patch rect 1 4 1 -0.3 -0.3 0.3 0.3"
OFF_CENTRE = "fiber 0.1 0 0.1 1; fiber 0.5 0 0.1 1"
BEAM = "element elasticBeamColumn 5 1 2 0.01 3e5 0.03"
OFFSET = "-jntOffset 0 0.5 0 0"
MODEL = "model basic -ndm 2 -ndf 3"
TIED = "node 4 0 3; element elasticBeamColumn 5 1 4 0.01 3e5 0.03 1; equalDOF 2 4 1"
ONE_SIDED = "section Fiber 5 {fiber 0.5 0 1 2; fiber -0.5 0 1 3}"
PULSE = "-dt 0.1 -values {0 5 -3 0}"
MODES = "eigen -fullGenLapack 2"
QUAD = "element quad 1 1 3 4 2 0.2 PlaneStress 1"
BRICK = "element stdBrick 1 1 3 4 5 2 6 7 8 1"
CORNERS = "{1 0 0  2 3 0  3 3 3  4 0 3}"
PINCHING = "uniaxialMaterial Pinching4 5 9 0.002 14 0.01 16 0.05 3 0.2 0.4 0.3 0.1 " + "0.1 " * 15 + "10"

# fmt: off
FORMS = {
    # The model, its nodes and its supports.
    "model's options in any order": Form(f"model BasicBuilder -NDF 3 -NDM 2; geomTransf Linear 2; {BEAM} 2", f"{BEAM} 1"),
    "the same series after model": Form(f"timeSeries Path 1 {PULSE}; {MODEL}; {ground(f'Path 1 {PULSE}')}", ground(f"Path 1 {PULSE}")),
    "another series after model": Form(f"timeSeries Linear 1; {MODEL}; {ground(f'Path 1 {PULSE}')}", ground(f"Path 1 {PULSE}")),
    "another transformation after model": Form(f"{MODEL}; geomTransf Linear 1 {OFFSET}; {BEAM} 1 -mass 2", f"geomTransf Linear 2 {OFFSET}; {BEAM} 2 -mass 2"),
    "another rule after model": Form(
        f"beamIntegration Lobatto 1 11 3; {MODEL}; geomTransf Linear 1 {OFFSET}; beamIntegration Lobatto 1 12 3; {beam('1 1')}",
        f"geomTransf Linear 2 {OFFSET}; {beam('3 12 2')}"),
    "the same friction after model": Form(f"frictionModel Coulomb 1 0.1; {MODEL}; frictionModel Coulomb 1 0.1", ""),
    "a series removed": Form(f"timeSeries Linear 1; remove TimeSeries 1; {ground(f'Path 1 {PULSE}')}", ground(f"Path 1 {PULSE}")),
    "wipe without model": Form("wipe; node 1 0 0; node 2 0 3 -mass 10 10 5; fix 1 1 1 1; element elasticBeamColumn 1 1 2 0.01 3e5 0.03 1", ""),
    "a node's -Mass": Form(TIED.replace("4 0 3", "4 0 3 -Mass 9 9 9"), TIED, '"-Mass"'),
    "a node's late -ndf": Form(TIED.replace("4 0 3", "4 0 3 -mass 9 9 9 -ndf 2"), f"{TIED}; mass 4 9 9 9", '"-ndf"'),
    "mass after another ndf": Form("model basic -ndm 2 -ndf 2; mass 2 20 20 9", "mass 2 20 20 9"),
    "fix with too few flags": Form("fix 2 0 1", "fix 2 0 1 0"),
    "fix twice": Form("fix 2 0 1 0; fix 2 0 1 1", "fix 2 0 1 1"),
    "a coordinate by its letter": Form("mass 2 [nodeCoord 2 Y] 1 1", "mass 2 3 1 1"),
    "octal and hexadecimal": Form("mass 2 010 0x10 5", "mass 2 8 16 5"),
    # Sections.
    "a hole": Form(fibres(f"{BOX}; patch rect 1 2 1 -0.2 0.2 0.2 -0.2"), fibres(f"{BOX}; fiber -0.1 0 -0.08 1; fiber 0.1 0 -0.08 1"), "negative area"),
    "a patch reversed twice": Form(fibres("patch rect 1 4 1 0.3 0.3 -0.3 -0.3"), fibres(BOX)),
    "-noCentroid after -GJ": Form(fibres(OFF_CENTRE, "-GJ 1e4 -noCentroid"), fibres(OFF_CENTRE, "-noCentroid")),
    "a layer after the brace": Form(f"section fiberSec 5 {{{BOX}}}; layer straight 1 2 0.1 -1 0 1 0; {beam('3 5 1')}", fibres(BOX), "outside the braces"),
    "an aggregator's other name": Form(f"section AddDeformation 5 2 Vy -section 11; {beam('3 5 1')}", f"section Aggregator 5 2 Vy -section 11; {beam('3 5 1')}"),
    # Beam-columns.
    "a rule in one word": Form(beam('2 11 1 -integration "Lobatto 11 5"', "dispBeamColumn"), beam("2 11 1 -integration Lobatto", "dispBeamColumn"), '"11 5"'),
    "an unknown rule": Form(beam("2 11 1 -integration Gauss", "dispBeamColumn"), beam("1 Legendre 11 2", "dispBeamColumn"), "uses Legendre"),
    "an unknown option": Form(beam("3 11 1 -rho 3"), beam("3 11 1"), '"-rho 3"'),
    "a number after the transformation": Form(beam("2 11 1 12", "nonlinearBeamColumn"), beam("2 11 1"), '"12"'),
    "cMass without its dash": Form(beam("3 11 1 -mass 4 cMass", "dispBeamColumn"), beam("3 11 1 -mass 4 -cMass", "dispBeamColumn")),
    "-lMass after -cMass": Form(beam("3 11 1 -mass 4 -cMass -lMass", "dispBeamColumn"), beam("3 11 1 -mass 4", "dispBeamColumn")),
    "a list of sections": Form(beam("2 -sections 11 12 1"), beam("1 UserDefined 2 11 12 0 1 0.5 0.5")),
    "unsorted points": Form(beam("1 MidDistance 3 12 11 11 0.9 0.1 0.5"), beam("1 MidDistance 3 11 11 12 0.1 0.5 0.9")),
    "concentrated plasticity": Form(beam("1 ConcentratedPlasticity 12 11 11"), f"beamIntegration ConcentratedPlasticity 1 12 11 11; {beam('1 1')}"),
    "hinges": Form(beam("12 0.3 12 0.2 3e5 0.01 0.03 1 -mass 2", "beamWithHinges"), beam("1 HingeRadau 12 0.3 12 0.2 11 -mass 2")),
    "an option in one word": Form(f'{BEAM} 1 "-mass 9"', f"{BEAM} 1", '"-mass 9"'),
    "a truss with a section": Form("element truss 5 1 2 11", "element truss 5 1 2 0.01 1"),
    # Springs. Materials 2 and 3 are stiffer one way than the other.
    "the word after -orient": Form(spring("-mat 2 -dir 1 -orient 1 0 0 0 1 0 -doRayleigh 1", STIFFNESS), spring("-mat 2 -dir 1", STIFFNESS), "-doRayleigh"),
    "the word after -orient in 3-D": Form(spring("-mat 2 -dir 1 -orient 1 0 0 0 1 0 -doRayleigh 1", STIFFNESS), spring("-mat 2 -dir 1", STIFFNESS), "-doRayleigh", SPACE),
    "a bare -doRayleigh": Form(spring("-mat 2 -dir 1 -doRayleigh -orient 1 0 0 0 1 0", STIFFNESS), spring("-mat 2 -dir 1 -doRayleigh 1", STIFFNESS)),
    "its own y": Form(spring("-mat 2 3 -dir 1 2 -orient 0 1 0 1 0 0"), spring("-mat 2 3 -dir 2 1")),
    "its own y, and a rotation": Form(spring("-mat 2 3 2 -dir 1 2 3 -orient 0 1 0 1 0 0"), springs("3 2 -mat 2 3 -dir 2 1", "2 3 -mat 2 -dir 6")),
    "its own y, inclined": Form(spring("-mat 2 3 -dir 1 2 -orient 3 4 0 1 0 0"), springs("3 2 -mat 2 -dir 1 -orient 3 4 0 0 1 0", "3 2 -mat 3 -dir 1 -orient 4 -3 0 0 1 0")),
    "x along z": Form(spring("-mat 1 2 3 -dir 1 2 4 -orient 0 0 1 1 0 0"), spring("-mat 2 3 -dir 1 6")),
    "a section with its own y": Form(
        f"{ONE_SIDED}; element zeroLengthSection 5 3 2 5 -orient 0 1 0 1 0 0",
        "section Fiber 5 {fiber -0.5 0 1 2; fiber 0.5 0 1 3}; element zeroLengthSection 5 3 2 5 -orient 0 1 0 -1 0 0"),
    "a material with two readers": Form(f"{PINCHING} energy; {spring('-mat 5 -dir 1')}", f"{PINCHING} DamageEnergy; {spring('-mat 5 -dir 1')}"),
    # Areas and volumes.
    "a quad with two of four numbers": Form(f"{QUAD} 50 3", QUAD, '"50 3"', WALL),
    "a quad with all four": Form(f"{QUAD} 0 30 0 0", f"nDMaterial ElasticIsotropic 2 3e4 0.2 30; {QUAD[:-1]} 2", base=WALL),
    "a brick with one of three numbers": Form(f"{BRICK} 50", BRICK, '"50"', CUBE),
    "a block": Form(
        f'block2D 1 1 11 1 quad "0.2 PlaneStress 1" {CORNERS}; fix 11 1 1; fix 12 1 1; equalDOF 2 13 1 2; fix 4 1 1',
        QUAD, base=WALL),
    # Loads.
    "a negative factor": Form(ground(f"Path 1 {PULSE} -factor -2"), ground("Path 1 -dt 0.1 -values {0 -10 6 0}")),
    "-dT and -tStart": Form(ground("Path 1 -dT 0.1 -values {0 5 -3 0} -tStart 0.1"), ground("Path 1 -dt 0.1 -values {0 0 5 -3 0}")),
    "a series in place, with a tag": Form('pattern Plain 1 "Linear 7" {load 2 90 0 0}', "pattern Plain 1 Linear {load 2 90 0 0}"),
    "a pattern's factor": Form('pattern Plain 1 "Linear -factor 2" -fact 3 {load 2 15 0 0}', "pattern Plain 1 Linear {load 2 90 0 0}"),
    "the old uniform pattern": Form("pattern Uniform 1 x 2 -accel pulse.txt 0.1 {}", ground(f"Path 1 {PULSE} -factor 2")),
    "a moving support": Form(
        f"timeSeries Path 1 {PULSE}; pattern MultiSupport 1 {{groundMotion 1 Series -disp 1 -fact 0.01; imposedMotion 2 2 1}}",
        f"timeSeries Path 1 {PULSE} -factor 0.01; pattern Plain 1 1 {{sp 2 2 1}}"),
    "an element named twice": Form(loaded("-ele 1 1 -type -beamUniform 9"), loaded("-ele 1 -type -beamUniform 18")),
    "two lists of elements": Form(f"{BEAM} 1; " + loaded("-ele 1 -ele 5 -range 1 1 -type -beamUniform 9"), f"{BEAM} 1; " + loaded("-ele 1 -type -beamUniform 27")),
    "a partial load without its last number": Form(loaded("-ele 1 -type -beamUniform 9 7 0.2 0.8 9"), loaded("-ele 1 -type -beamUniform 9 7 0.2 0.8")),
    "a varying load in 3-D": Form(loaded("-ele 1 -type -beamUniform 9 7 0 0 1 2 2 0"), loaded("-ele 1 -type -beamUniform 9 7"), '"2 2 0"', SPACE),
    # Damping.
    "rayleigh with more words": Form(f"{BEAM} 1; rayleigh 1 0.01 0 0 -ele 5", f"{BEAM} 1; rayleigh 1 0.01 0 0", '"-ele 5"'),
    "a region of both": Form("region 1 -eleOnly 1 -nodeOnly 2 -rayleigh 1 0.01 0 0", "rayleigh 1 0.01 0 0"),
    "a region of both, by ranges": Form("region 1 -nodeOnlyRange 3 3 -eleRange 1 1 -rayleigh 1 0.01 0 0", "rayleigh 0 0.01 0 0"),
    "a region of elements, and -node": Form("region 1 -eleOnly 1 -node 2 -rayleigh 1 0.01 0 0", "rayleigh 0 0.01 0 0", '"-node"'),
    "a region's tag twice": Form("region 1 -eleOnly 1 -rayleigh 0 0.01 0 0; region 1 -nodeOnly 2 -rayleigh 1 0 0 0", "rayleigh 1 0.01 0 0"),
    "a region's list as one word": Form('region 1 -ele "1 5" -rayleigh 1 0.01 0 0', "", "as one word"),
    "modal damping after wipeAnalysis": Form(f"{MODES}; wipeAnalysis; modalDamping 0.1", f"{MODES}; modalDamping 0.1; wipeAnalysis"),
    # Parameters and analyses.
    "setParameter -value": Form("setParameter -value 0.06 -ele 1 I", "remove element 1; element elasticBeamColumn 1 1 2 0.01 3e5 0.06 1"),
    "setParameter of one section": Form(f"{beam('2 11 1')}; setParameter -val 6e5 -eleRange 5 5 section 2 E", f"section Elastic 5 6e5 0.01 0.03; {beam('2 -sections 11 5 1')}"),
    "setParameter without elements": Form("setParameter -val 0.06 all I", "", "no effect"),
    "updateParameter": Form("parameter 1 element 1 I; updateParameter 1 0.06", "setParameter -val 0.06 -ele 1 I"),
    "a new handler for the next analysis": Form("node 4 1 3 -mass 9 9 9; rigidLink -beam 2 4; constraints Plain; analysis Static", "node 4 1 3 -mass 9 9 9; rigidLink beam 2 4"),
    "the analysis that eigen leaves": Form(f"{MODES}; analyze 1 0.1; wipeAnalysis", "setTime 0.1"),
    "a solver's options": Form("system SparseGeneral -piv", ""),
    "a recorder in an old form": Form("catch {recorder Node old.txt disp -node 2 -dof 1}", ""),
    "for show": Form("print -file shown.txt -node 2", ""),
}

# Each of these is valid in OpenSees's Tcl, or was in an older one. The values are parts of the cures.
REFUSALS = {
    "pattern Plain 1 Linear {load 2 1 0 0 -const}": "inside the braces",
    "pattern Plain 1 Linear {sp 2 1 0.1 -subtractInit}": "whole displacement",
    beam("1 DistHinge Lobatto 3 12 0.3 12 0.3 11"): "UserDefined",
    beam("3 11 11 11 0.1 0.1 0.2 1", "gradientInelasticBeamColumn"): "Use forceBeamColumn",
    f"beamIntegration Lobatto 1 11 3; {beam('1 1 -integration Radau')}": "Leave -integration out",
    spring("-mat 2 -dir 2 -orient 1 0 0 0 1 1"): "quarter turn",
    "section Aggregator 5 2 Vy -section 11; element zeroLengthSection 5 3 2 5 -orient 0 1 0 1 0 0": "turn the section",
    "section NDFiber 5 -noCentroid {}": "Leave the option out",
    "section UCFiber 5 fibres.txt": "section Fiber",
    f"frictionModel Coulomb 1 0.1; {MODEL}; frictionModel Coulomb 1 0.2": "another tag",
    f"{MODEL}; geomTransf PDelta 1; element componentElement2d 5 1 2 0.01 3e5 0.03 1 2 2": "another tag",
    f'block2D 1 1 11 1 quad "0.2 PlaneStress 1 0 3 0 0" {CORNERS}': "in a loop",
    'block3D 1 1 1 11 1 stdBrick "1 0 0 -9" {}': "in a loop",
    f"{MODES}; wipeAnalysis; mass 2 1 1 1; modalDamping 0.1": "directly after `eigen`",
    "region 1 getNodeTags": "in a variable",
    "element Joint3D 5 1 2 3 4 5 6 7 1 1 1 0": "zeroLength",
    "uniaxialMaterial Clough 5": "IMKPeakOriented",
    "uniaxialMaterial Concrete03 5": "Concrete02",
    "uniaxialMaterial Bond01 5": "Bond_SP01",
    "mp 1 2": "equalDOF",
    "updateMaterials -material 1 E 2": "setParameter",
    "defaultUnits -force kN -length m -time sec": "with `set`",
    "damageModel ParkAng 1 1 1 1": "does without it",
}
# fmt: on
