# Procs that make traffic and movement during the run, and schedule themselves.
source [file join [file dirname [info script]] parts wireless.tcl]
wireless 4 DSDV
set round 0
proc again {} {
    global ns node_ round
    set now [$ns now]
    set c [cbr [expr {$round % 3}] 3]
    $c start
    $ns at [expr {$now + 1.5}] "$c stop"
    $node_(3) setdest [expr {[$node_(0) set X_] + 10 * $round}] 200 25
    incr round
    $ns at [expr {$now + 2.0}] again
}
$ns at 0.5 again
set size 100
set last [cbr 3 0]
$ns at 1 "$last set packetSize_ \$size; $last start"
$ns at 3 {$last set rate_ [expr {$size * 9}]}
set size 333
set never [$ns at 2 "$last stop"]
$ns cancel $never
$ns at 9.1 "$ns flush-trace; $ns halt"
$ns run
