# Runs one line of cases.txt on real ns-2.35, over a lossy wire, and prints what its two ends sent and received:
#   while read -r line; do ns record.tcl $line; done < cases.txt | zstd -19 > answers.txt.zst
array set given {
    transport tahoe delayed_ack 0 source ftp steps 1:start seed 1 duration 20
    segment 1000 window 20 initial_window 2 max_window 0 most 0
    sack_blocks 0 alpha 1 beta 3 gamma 1
    size 210 rate 64000 on 0.5 off 0.5 shape 1.5
    delay 0.0213 loss 0 ack_loss 0 outages "" reorder 0 changes ""
}
array set classVariable {
    tcp.min_rto minrto_ tcp.max_rto maxrto_ tcp.first_rto rtxcur_init_ tcp.tick tcpTick_ tcp.syn syn_
    tcp.duplicate_acks numdupacks_ tcp.limited_transmit singledup_ tcp.restart_after_idle slow_start_restart_
}
foreach pair [lrange $argv 1 end] {
    lassign [split $pair =] key value
    if {[info exists classVariable($key)]} {
        Agent/TCP set $classVariable($key) $value
    } elseif {[info exists given($key)]} {
        set given($key) $value
    } else {
        error "$key is not known"
    }
}

$defaultRNG seed $given(seed)
set ns [new Simulator]
set traceName wire-[pid].tr
set traceFile [open $traceName w+]
$ns trace-all $traceFile
set near [$ns node]
set far [$ns node]
$ns duplex-link $near $far 0.97Mb $given(delay) DropTail

# Losses have a generator of their own, which leaves the default one to the source and the sender.
set chance [new RNG]
foreach {key from to} [list loss $near $far ack_loss $far $near] {
    set draw [new RandomVariable/Uniform]
    $draw use-rng $chance
    set model($key) [new ErrorModel]
    $model($key) unit pkt
    $model($key) set rate_ $given($key)
    $model($key) ranvar $draw
    $model($key) drop-target [new Agent/Null]
    $ns link-lossmodel $model($key) $from $to
}
foreach {down up} [split $given(outages) ,-] {
    $ns at $down "$model(loss) set rate_ 1"
    $ns at $up "$model(loss) set rate_ $given(loss)"
}
proc varyDelay {} {
    global ns near far given chance
    foreach link [list [$ns link $near $far] [$ns link $far $near]] {
        [$link link] set delay_ [expr {$given(delay) + [$chance uniform 0 $given(reorder)]}]
    }
    $ns at [expr {[$ns now] + 0.1}] varyDelay
}
if {$given(reorder) > 0} { $ns at 0 varyDelay }

set sender [new Agent/[dict get {udp UDP tahoe TCP reno TCP/Reno newreno TCP/Newreno vegas TCP/Vegas sack TCP/Sack1} $given(transport)]]
$sender set packetSize_ $given(segment)
if {$given(transport) eq "udp"} {
    set sink [new Agent/Null]
} else {
    $sender set window_ $given(window)
    $sender set windowInit_ $given(initial_window)
    $sender set maxcwnd_ $given(max_window)
    foreach key {alpha beta gamma} { $sender set v_${key}_ $given($key) }
    if {$given(sack_blocks) > 0} { Agent/TCPSink set maxSackBlocks_ $given(sack_blocks) }
    set class Agent/TCPSink[expr {$given(sack_blocks) > 0 ? "/Sack1" : ""}]
    set sink [new $class[expr {$given(delayed_ack) > 0 ? "/DelAck" : ""}]]
    $sink set interval_ $given(delayed_ack)
}
$ns attach-agent $near $sender
$ns attach-agent $far $sink
$ns connect $sender $sink

set source [new Application/[dict get {ftp FTP cbr Traffic/CBR exponential Traffic/Exponential pareto Traffic/Pareto} $given(source)]]
$source attach-agent $sender
foreach {variable key} {packetSize_ size rate_ rate burst_time_ on idle_time_ off shape_ shape} {
    $source set $variable $given($key)
}
foreach change [split $given(changes) ,] {
    lassign [split $change :] time what value
    $ns at $time [subst [dict get {
        tcp.max_burst {$sender set maxburst_ $value} tcp.overhead {$sender set overhead_ $value}
        tcp.timestamps {$sender set timestamps_ $value} tcp.highest_sent {$sender set maxseq_ $value}
        reset-source {$sender reset} reset-sink {$sink reset}
    } $what]]
}
foreach step [split $given(steps) ,] {
    lassign [split $step :] time action size rate
    switch $action {
        offer { $ns at $time "$source send $size" }
        change { $ns at $time "$source set packetSize_ $size; $source set rate_ $rate" }
        start { $ns at $time "$source [expr {$given(most) > 0 ? "produce $given(most)" : "start"}]" }
        stop { $ns at $time "$source stop" }
    }
}

proc finish {} {
    global ns argv given traceFile traceName
    $ns flush-trace
    seek $traceFile 0
    puts "case [lindex $argv 0]"
    while {[gets $traceFile line] > 0} {
        lassign $line event time from to type size flags flow origin target seq id
        if {$event eq "+" || $event eq "r"} {
            # An ack's id pairs it with its blocks, and any packet's with the time when it was made.
            if {($type ne "ack" || $given(sack_blocks) == 0) && ![regexp {timestamps|reset} $given(changes)]} { set id 0 }
            puts "[dict get {+0 sent r0 arrived +1 acked r1 answered} $event$from] $time $size $seq $id"
        }
    }
    file delete $traceName
    exit
}
$ns at $given(duration) finish
$ns run
