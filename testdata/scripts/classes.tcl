# Classes of the script's own: plain ones, a timer, and one under a stock source. Methods reach a stock object's variables with instvar.
source [file join [file dirname [info script]] parts wireless.tcl]
wireless 3 AODV

Class Plan
Plan instproc init {first} {
    $self instvar {start_ start} targets_
    set start $first
    set targets_(near) 20
}
Plan instproc start {} {$self set start_}

Class Late -superclass Plan
Late instproc start {} {expr {[$self next] + 1}}
Class Halved -superclass Plan
Halved instproc start {} {expr {[$self next] / 2.0}}
Class Both -superclass {Late Halved}
Both instproc init {args} {eval $self next $args}
Both plan 3

Class Beacon -superclass Application/Traffic/CBR
Beacon set packetSize_ 300
Beacon instproc init {agent} {
    $self next
    $self attach-agent $agent
    $self set interval_ 0.7
}
Beacon instproc grow {} {
    $self instvar packetSize_
    incr packetSize_ 50
}
set udp [new Agent/UDP]
set null [new Agent/Null]
$ns attach-agent $node_(0) $udp
$ns attach-agent $node_([expr [Node set nn_] - 1]) $null
$ns connect $udp $null
set beacon [new Beacon $udp]
$ns at [plan start] "$beacon start"
$ns at 4.1 "$beacon grow"

Node/MobileNode instproc shift {by} {
    $self instvar X_ Y_
    $self setdest [expr {$X_ + $by}] [expr {$Y_ + [$self id]}] 100
}
Class Walk -superclass Timer
Walk instproc timeout {} {
    $::node_([$self set turn_]) shift [plan set targets_(near)]
    if {[$self set turn_ [expr [$self set turn_] + 1]] < [Node set nn_]} {$self resched [$::ns delay_parse 1500ms]}
}
set walk [new Walk $ns]
$walk set turn_ 0
$walk sched 0.5
$walk sched 1
$ns at 7 finish
$ns run
