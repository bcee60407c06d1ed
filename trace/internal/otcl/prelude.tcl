# What a script finds in ns-2 and a safe interpreter lacks, as far as it is easier said in Tcl.
namespace eval ::nsreplay {
    variable floor 0  ;# the frames up to here are those of "$ns run"
    variable drew 0   ;# whether the script has used chance that follows the user's seed
    variable seeded 0

    proc here {} {
        variable floor
        for {set i [expr {[info frame] - 1}]} {$i > $floor} {incr i -1} {
            set frame [info frame $i]
            if {[dict exists $frame file]} {
                return "[dict get $frame line] [dict get $frame file]\n[string range [dict get $frame cmd] 0 200]"
            }
        }
    }

    proc bodies {text} {
        set all ""
        foreach word [lsort -unique [regexp -all -inline {\w+} $text]] {
            if {[info procs ::$word] ne ""} {append all \n [info body ::$word]}
        }
        return $all
    }

    proc instvar {self args} {
        foreach name $args {uplevel 1 [list upvar #0 ::nsreplay::own($self,$name) $name]}
    }

    # Movement and traffic files use the nodes of a script that may be missing.
    proc supplyNode {array id -} {
        if {![info exists ::node_($id)] && $id ne ""} {set ::node_($id) [node $id]}
    }

    proc wallClock {} {
        variable drew 1
        variable ticks
        incr ticks
    }
}

rename ::tcl::mathfunc::rand ::nsreplay::rand
rename ::tcl::mathfunc::srand ::nsreplay::srand
proc ::tcl::mathfunc::rand {} {
    if {!$::nsreplay::seeded} {set ::nsreplay::drew 1}
    ::nsreplay::rand
}
proc ::tcl::mathfunc::srand {seed} {
    set ::nsreplay::seeded 1
    ::nsreplay::srand $seed
}
proc ::tcl::mathfunc::min {first args} {
    foreach value $args {if {$value < $first} {set first $value}}
    expr {$first}
}
proc ::tcl::mathfunc::max {first args} {
    foreach value $args {if {$value > $first} {set first $value}}
    expr {$first}
}

# Scripts take seeds from the clock and the process id, so those follow the user's seed.
proc clock {what args} {
    if {$what eq "format"} {return "(no clock)"}
    ::nsreplay::wallClock
}
proc pid {args} {expr {1 + [::nsreplay::wallClock] % 32767}}

proc uniform {low high} {$::defaultRNG uniform $low $high}
proc integer {bound} {$::defaultRNG integer $bound}
proc exponential {args} {$::defaultRNG exponential {*}$args}
proc ns-version {} {return 2.35}

foreach name {
    after vwait update parray delete flush fconfigure log-movement trace_annotate
    remove-all-packet-headers add-all-packet-headers add-packet-header remove-packet-header
} {proc $name {args} {}}
unset name
rename interp {}
