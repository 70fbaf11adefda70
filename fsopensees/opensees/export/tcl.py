"""The design as dampers.tcl."""

from collections.abc import Sequence

from fsopensees.opensees.export.damper import Damper, check, mark, spatial_axis
from fsopensees.opensees.export.heading import heading, on_damping

_USAGE = """\
Once the model is built, and after gravity:
    source dampers.tcl
    addDamping                          ;# the inherent damping that the design assumed
    addDampers                          ;# the intact design
    addDampers [dict create name 0.5]   ;# or with one damper at half strength
    addDampers {} 1                     ;# or so that plain Newton converges when alpha is not 1
Between two steps of a history:
    failDampers [dict create name 0.0]  ;# it breaks; then wipeAnalysis, and define the analysis again
OpenSees warns of each link whose axis is not the line between its nodes. That axis is intended."""

_CODE = r"""
namespace eval ::fsdampers {
    # In seconds. ViscousDamper overflows if its force has to fall faster than this.
    variable sudden 1e-6
    # name {element, first node, present c, tangent}, or {} if addDampers left it out
    variable links [dict create]
}

# Gives the current model the inherent damping that the design assumed, unless that is its own.
proc addDamping {} {
    if {![llength $::fsdampers::rayleigh]} return
    # OpenSees damps only the nodes and elements that exist.
    if {![llength [getEleTags]]} {error "the model has no elements to damp; build the model first"}
    rayleigh {*}$::fsdampers::rayleigh 0.0 0.0
    return
}

# Adds the dampers to the current model and returns a dict of names and element tags.
# "remaining" maps a location's name to a factor on its c. A factor of 0 leaves the damper out.
# "tangent" lets "algorithm Newton" converge with nonlinear dampers, which report no stiffness. It adds
# half the brace's stiffness to the tangent matrix, and no force. Call "eigen" before it, not after.
proc addDampers {{remaining {}} {tangent 0}} {
    if {![string is boolean -strict $tangent]} {error "tangent is \"$tangent\"; give 1 or 0"}
    ::fsdampers::checkFactors $remaining
    ::fsdampers::checkNodes
    ::fsdampers::checkFirstCall
    set element $::fsdampers::firstTag
    set joint $::fsdampers::firstTag
    set ::fsdampers::lastMaterial [expr {$::fsdampers::firstTag - 1}]
    set tags [dict create]
    dict for {name row} $::fsdampers::dampers {
        lassign $row i j axis c alpha brace
        if {[dict exists $remaining $name]} {set c [expr {$c * [dict get $remaining $name]}]}
        dict set ::fsdampers::links $name {}
        if {$c == 0} continue
        set orientation [::fsdampers::orientation $i $j $axis]
        if {$alpha == 1 && $brace > 0} {
            set joint [::fsdampers::unused $joint [getNodeTags]]
            ::fsdampers::joint $joint $i $axis
            set material [::fsdampers::material Elastic $brace]
            set element [::fsdampers::unused $element [getEleTags]]
            # A zeroLength starts unstrained, however far gravity has moved its nodes.
            ::element zeroLength $element $i $joint -mat $material -dir 1 \
                -orient {*}$axis {*}[::fsdampers::across $axis]
            set i $joint
        }
        set material [::fsdampers::dashpot $c $alpha $brace $tangent]
        set element [::fsdampers::unused $element [getEleTags]]
        ::element twoNodeLink $element $i $j -mat $material -dir 1 {*}$orientation
        dict set tags $name $element
        dict set ::fsdampers::links $name [list $element $i $c $tangent]
    }
    return $tags
}

# Weakens or breaks dampers between two steps of a history. Those that are not named stay as they are.
# "remaining" maps a location's name to a factor on its nominal c, whatever factor it had before.
# Then call "wipeAnalysis" and define the analysis again: "-factorOnce" would keep the old dampers.
# A nonlinear damper may get a new element under its old tag, so remove any recorder of that element first.
proc failDampers {remaining} {
    ::fsdampers::checkFactors $remaining
    set changes [dict create]
    dict for {name factor} $remaining {
        lassign [dict get $::fsdampers::dampers $name] - j - nominal
        set c [expr {$nominal * $factor}]
        set found [dict exists $::fsdampers::links $name]
        if {$found && [llength [dict get $::fsdampers::links $name]]} {
            lassign [dict get $::fsdampers::links $name] tag i was
            set found [expr {$tag in [getEleTags] && [join [eleNodes $tag]] eq "$i $j"}]
            if {$c != $was} {dict set changes $name $c}
        } elseif {$c != 0} {
            set found 0
        }
        if {!$found} {error "damper \"$name\" is not in the model; add it with this file's addDampers"}
    }
    dict for {name c} $changes {::fsdampers::change $name $c}
    return
}

proc ::fsdampers::change {name c} {
    variable dampers
    variable links
    variable sudden
    lassign [dict get $links $name] tag i was tangent
    lassign [dict get $dampers $name] - j axis - alpha brace
    set force [force $tag]
    if {$alpha == 1 || ($c && $was && $force / $c <= pow($alpha * $force / ($brace * $sudden), $alpha))} {
        # Some builds pass over "C" in silence, where it is a ViscousDamper's.
        setParameter -val $c -ele $tag material 1 [expr {$alpha == 1 ? "C" : "eta"}]
        if {$alpha == 1 && $force && abs([force $tag] / $force - $c / $was) > 1e-6 * (1 + $c / $was)} {
            error "damper \"$name\": this OpenSees ignores setParameter; use 3.5 or later"
        }
        # With most solvers, a step on the old matrix is then no longer wrong in silence.
        domainChange
    } else {
        # ViscousDamper divides by c, and only a new one forgets the force in its brace.
        set material [dashpot $c $alpha $brace $tangent]
        remove element $tag
        element twoNodeLink $tag $i $j -mat $material -dir 1 {*}[orientation $i $j $axis]
    }
    dict set links $name [list $tag $i $c $tangent]
}

proc ::fsdampers::force {tag} {
    return [expr {abs([lindex [eleResponse $tag material 1 stress] 0])}]
}

proc ::fsdampers::dashpot {c alpha brace tangent} {
    if {$alpha == 1 || $c == 0} {return [material Viscous $c 1.0]}
    set tag [material ViscousDamper $brace $c $alpha]
    if {$tangent} {return [material Penalty $tag [expr {$brace / 2.0}] -noStress]}
    return $tag
}

proc ::fsdampers::checkFactors {remaining} {
    variable dampers
    dict for {name factor} $remaining {
        if {![dict exists $dampers $name]} {
            error "no location is named \"$name\"; the names are [dict keys $dampers]"
        }
        if {![string is double -strict $factor] || !($factor >= 0 && $factor < Inf)} {
            error "damper \"$name\": the factor is \"$factor\"; give a number from 0 upward"
        }
    }
}

proc ::fsdampers::checkNodes {} {
    variable dampers
    set present [getNodeTags]
    dict for {name row} $dampers {
        lassign $row i j axis c
        if {$c == 0} continue
        # OpenSees crashes on each of these faults.
        foreach end [list $i $j] {
            if {$end ni $present} {
                error "damper \"$name\": node $end is not in the model; build the model first"
            }
        }
        set ndm [llength [nodeCoord $i]]
        set ndf [llength [nodeDisp $i]]
        set usual [expr {$ndf == $ndm || $ndf == $ndm * ($ndm + 1) / 2}]
        foreach outside [lrange $axis $ndm end] {if {$outside != 0} {set usual 0}}
        if {!$usual || [llength [nodeDisp $j]] != $ndf} {
            error "damper \"$name\": a link cannot join nodes $i and $j along $axis;\
                choose two nodes with the same, usual, degrees of freedom"
        }
    }
}

# The mark lasts until a wipe. Links that were removed may be added again.
proc ::fsdampers::checkFirstCall {} {
    variable dampers
    if {![catch {uniaxialMaterial Elastic $::fsdampers::mark 1.0}]} return
    set ends {}
    dict for {name row} $dampers {if {[lindex $row 3] != 0} {lappend ends [lindex $row 1]}}
    foreach tag [getEleTags] {
        if {$tag >= $::fsdampers::firstTag && [lindex [eleNodes $tag] end] in $ends} {
            error "these dampers are in the model already, as element $tag and on;\
                build the model again, or remove them first"
        }
    }
}

proc ::fsdampers::unused {tag taken} {
    while {$tag in $taken} {incr tag}
    return $tag
}

# OpenSees cannot list its materials, but it refuses a tag that is in use.
proc ::fsdampers::material {kind args} {
    variable lastMaterial
    for {set tries 0} {$tries < 10000} {incr tries} {
        if {![catch {uniaxialMaterial $kind [incr lastMaterial] {*}$args}]} {return $lastMaterial}
    }
    error "OpenSees refused the material $kind $args; try another firstTag"
}

# The node between a brace and its dashpot. One free direction is all that they need.
proc ::fsdampers::joint {tag beside axis} {
    set ndf [llength [nodeDisp $beside]]
    set free 0
    foreach k {1 2} {if {abs([lindex $axis $k]) > abs([lindex $axis $free])} {set free $k}}
    node $tag {*}[nodeCoord $beside] -ndf $ndf
    fix $tag {*}[lreplace [lrepeat $ndf 1] $free $free 0]
}

proc ::fsdampers::across {axis} {
    lassign $axis x y z
    if {$z != 0 && abs($z) < 0.9} {return {0.0 0.0 1.0}}
    return [list [expr {0.0 - $y}] [expr {$x + $z}] 0.0]
}

# A link along the line between its nodes needs no axis, and so draws no warning.
proc ::fsdampers::orientation {i j axis} {
    set line {}
    foreach a [nodeCoord $i] b [nodeCoord $j] {lappend line [expr {double($b) - $a}]}
    lassign [concat $line 0.0 0.0] x y z
    set length [expr {sqrt($x * $x + $y * $y + $z * $z)}]
    foreach part [list $x $y $z] wanted $axis {
        if {abs($part - $wanted * $length) >= 1e-12 * $length} {
            return [list -orient {*}$axis {*}[across $axis]]
        }
    }
    if {[llength $line] == 3} {return [list -orient {*}[across $axis]]}
    return {}
}
"""


def tcl_export(
    dampers: Sequence[Damper],
    units: str,
    remark: str = "",
    rayleigh: tuple[float, float] | None = None,
    damping: str = "",
) -> str:
    """The text of a Tcl file with `addDampers`, `addDamping` and `failDampers`. See `python_export`."""
    check(dampers)
    table = [
        "namespace eval ::fsdampers {",
        "    # Of new elements, nodes and materials. Tags in use are skipped.",
        "    variable firstTag 900000001",
        "    # The tag of an unused material that shows the dampers were added.",
        f"    variable mark {mark(dampers)}",
        "    # The factors on mass and on stiffness.",
        f"    variable rayleigh {{{' '.join(repr(float(factor)) for factor in rayleigh or ())}}}",
        "",
        "    # name {node i, node j, axis, c, alpha, brace stiffness or 0 for a rigid brace}",
        "    variable dampers [dict create]",
        *(f"    dict set dampers {tcl_word(damper.name)} {{{_row(damper)}}}" for damper in dampers),
        "}",
    ]
    opening = heading(dampers, units, remark, _USAGE, on_damping(rayleigh, "addDamping", damping))
    return "\n".join([opening, "", *table, _CODE])


def tcl_word(text: str) -> str:
    """Any text as one Tcl word in pure ASCII, safe inside braces too."""
    return '"' + "".join(map(_escaped, text)) + '"'


def _escaped(letter: str) -> str:
    if " " <= letter <= "~":
        return "\\" + letter if letter in '\\"$[]{}' else letter
    # Tcl 8.6 holds text as UTF-16, so a letter beyond 16 bits is two escapes.
    return "".join(f"\\u{unit}" for unit in letter.encode("utf-16-be", "surrogatepass").hex(" ", 2).split())


def _row(damper: Damper) -> str:
    axis = " ".join(map(repr, spatial_axis(damper)))
    numbers = (repr(float(x)) for x in (damper.c, damper.alpha, damper.brace_stiffness or 0))
    return f"{int(damper.nodes[0])} {int(damper.nodes[1])} {{{axis}}} {' '.join(numbers)}"
