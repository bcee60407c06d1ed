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
            foreach name [concat [info procs ::$word] [info procs "::* $word"]] {append all \n [info body $name]}
        }
        return $all
    }

    namespace eval own {}  ;# the variables of objects, each named "OBJECT NAME"

    proc instvar {self isStock args} {
        foreach names $args {
            set name [lindex $names 0]
            set whole "::nsreplay::own::$self $name"
            if {$isStock && [trace info variable $whole] eq ""} {
                catch {set ${whole}(0) [$self set ${name}(0)]}  ;# a node's parts, such as mac_(0)
                trace add variable $whole {read write} [list ::nsreplay::mirror $self $name]
            }
            uplevel 1 [list upvar #0 $whole [lindex $names end]]
        }
    }

    # A stock object keeps its own values, so a method's variable only stands for one.
    proc mirror {self name - - operation} {
        upvar #0 "::nsreplay::own::$self $name" value
        if {[array exists value]} return
        if {$operation eq "write"} {$self set $name $value} else {catch {set value [$self set $name]}}
    }

    proc variables {self {pattern *}} {
        lmap whole [lsort [info vars "::nsreplay::own::$self $pattern"]] {
            if {![info exists $whole]} continue
            lindex $whole end
        }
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
proc delete {object} {$object destroy}
proc bw_parse {text} {[Simulator instance] bw_parse $text}
proc time_parse {text} {[Simulator instance] delay_parse $text}

proc chan {command args} {
    if {$command eq "configure"} return
    if {$command ni {puts gets read eof seek tell flush close}} {error "chan $command is not available to a script"}
    tailcall $command {*}$args
}

foreach name {
    after vwait update parray flush fconfigure log-movement trace_annotate
    remove-all-packet-headers add-all-packet-headers add-packet-header remove-packet-header
} {proc $name {args} {}}
unset name
rename interp {}
