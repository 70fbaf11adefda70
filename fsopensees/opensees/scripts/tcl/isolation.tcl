# Tcl's commands for files, input and exit, as they are while a user's script runs.

namespace eval ::fsopensees {
    foreach name {open source file glob cd pwd exec gets unknown} {
        rename ::$name ::fsopensees::real_$name
    }

    proc is_inside {name} {
        for {set level [info frame]} {$level > 0} {incr level -1} {
            set frame [info frame $level]
            if {[dict exists $frame proc] && [dict get $frame proc] eq "::[string trimleft $name :]"} {
                return 1
            }
        }
        return 0
    }

    proc ask {args} {
        lassign [request {*}$args] status result
        return -code $status $result
    }

    proc after_catch {command code result operation} {
        if {$result == 1} {
            request caught [lindex $command 1] $::errorInfo
        }
    }
    trace add execution ::catch leave ::fsopensees::after_catch
}

proc open {path {access r} args} {
    if {[string index $path 0] eq "|"} {
        ::fsopensees::ask program
    } elseif {[regexp {^w|TRUNC} $access]} {
        set path [::fsopensees::ask write $path]
    } elseif {[regexp {^a|\+|WRONLY|RDWR|CREAT} $access]} {
        set path [::fsopensees::ask append $path]
    } else {
        set path [::fsopensees::ask read $path]
    }
    ::fsopensees::real_open $path $access {*}$args
}

proc source {args} {
    set options [lrange $args 0 end-1]
    if {$options eq ""} {
        set options {-encoding utf-8}
    }
    uplevel 1 [list ::fsopensees::real_source {*}$options [::fsopensees::ask source [lindex $args end]]]
}

proc file {action args} {
    set changing {mkdir delete copy rename link}
    set looking {exists isfile isdirectory readable writable executable owned size type stat lstat readlink}
    set stamping {mtime atime attributes}
    set full [::tcl::prefix match -error {} [concat $changing $looking $stamping normalize] $action]
    if {$full in $changing} {
        return [::fsopensees::ask $full {*}$args]
    } elseif {$full eq "normalize"} {
        return [::fsopensees::ask absolute {*}$args]
    } elseif {$full in $stamping && [llength $args] > 1} {
        lset args 0 [::fsopensees::ask append [lindex $args 0]]
    } elseif {$full ne "" && [llength $args]} {
        lset args 0 [::fsopensees::ask find [lindex $args 0]]
    }
    uplevel 1 [list ::fsopensees::real_file $action {*}$args]
}

proc glob {args} {
    ::fsopensees::ask glob {*}$args
}

proc cd {{folder ~}} {
    ::fsopensees::real_cd [::fsopensees::ask cd $folder]
}

proc pwd {} {
    ::fsopensees::ask absolute .
}

proc exec {args} {
    ::fsopensees::ask program
    ::fsopensees::real_exec {*}$args
}

proc gets {channel args} {
    if {$channel eq "stdin"} {
        ::fsopensees::ask input
    }
    uplevel 1 [list ::fsopensees::real_gets $channel {*}$args]
}

proc exit {{status 0}} {
    ::fsopensees::ask exit $status
}
interp alias {} quit {} exit

proc pset {name value} {
    uplevel 1 [list set $name $value]
}

proc unknown {name args} {
    if {![auto_load $name [uplevel 1 {namespace current}]]} {
        ::fsopensees::ask unknown $name
    }
    uplevel 1 [list $name {*}$args]
}
