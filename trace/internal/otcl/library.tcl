# Classes that ns-2 offers to scripts, and that need nothing but the objects which are modelled.
Class Timer
Timer instproc init {{simulator ""}} {$self set ns_ [Simulator instance]}
Timer instproc sched {delay} {
    $self cancel
    $self set id_ [[Simulator instance] after $delay [list $self timeout]]
}
Timer instproc resched {delay} {$self sched $delay}
Timer instproc cancel {} {
    $self instvar id_
    if {[info exists id_]} {[Simulator instance] cancel $id_}
    unset -nocomplain id_
}
Timer instproc destroy {} {$self cancel}

# The sources of the oldest tutorials are today's under other names, and are started through their agent.
Class Traffic/Expoo -superclass Application/Traffic/Exponential
Class Traffic/Pareto -superclass Application/Traffic/Pareto
foreach class {Traffic/Expoo Traffic/Pareto} {
    $class instproc set {name args} {
        array set renamed {packet-size packetSize_ burst-time burst_time_ idle-time idle_time_ rate rate_ shape shape_}
        if {[info exists renamed($name)]} {set name $renamed($name)}
        $self next $name {*}$args
    }
}
unset class
Class Agent/CBR/UDP -superclass Agent/UDP
Agent/CBR/UDP instproc attach-traffic {source} {
    $source attach-agent $self
    foreach method {start stop} {$self proc $method {} [list $source $method]}
}
