# The generators of ns-2, which give the same numbers here.
source [file join [file dirname [info script]] parts wireless.tcl]
set first [expr {1 + [ns-random] % 1000 / 1000.0}]
set streams [list [new RNG] [new RNG]]
[lindex $streams 1] next-substream
set seeded [new RNG]
$seeded seed 77
lappend streams $seeded [new RNG]
wireless 3 AODV
foreach rng $streams class {Uniform Exponential Pareto Normal} {
    set draw [new RandomVariable/$class]
    $draw use-rng $rng
    set c [cbr [$rng integer 2] 2]
    $c set packetSize_ [expr {int([$rng uniform 100 900])}]
    $c set maxpkts_ 2
    $ns at [expr {$first + abs([$draw value]) + abs([$draw value]) + [$rng exponential 0.1]}] "$c start"
}
$ns at 20 finish
$ns run
