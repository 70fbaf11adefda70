# OpenSees's commands, each sent to Python.

namespace eval ::fsopensees {
    variable body_frame 0

    proc define {names} {
        rename ::load ::fsopensees::load_library
        foreach name $names {
            interp alias {} ::$name {} ::fsopensees::forward $name
        }
    }

    proc forward {name args} {
        variable body_frame
        # Tcl has a load of its own, for libraries, which packages use.
        if {$name eq "load" && [string match "*[info sharedlibextension]*" [lindex $args 0]]} {
            return [uplevel 1 [list ::fsopensees::load_library {*}$args]]
        }
        lassign [call $name {*}$args] status result body
        if {$status} {
            return -code error $result
        }
        if {$body ne ""} {
            set body_frame [info frame]
            try {
                uplevel 1 $body
            } finally {
                set body_frame 0
                close_body $name
            }
        }
        return $result
    }

    # The innermost file and line. Tcl counts the lines of a pattern's or section's body from its brace.
    proc place {} {
        variable body_frame
        set offset 0
        for {set level [expr {[info frame] - 1}]} {$level > 0} {incr level -1} {
            set frame [info frame $level]
            if {[dict exists $frame file] && [string first [info library] [dict get $frame file]] != 0} {
                return [list [dict get $frame file] [expr {[dict get $frame line] + $offset}]]
            }
            if {$body_frame && $level == $body_frame + 1 && [dict exists $frame line]} {
                set offset [expr {[dict get $frame line] - 1}]
            }
        }
    }
}
