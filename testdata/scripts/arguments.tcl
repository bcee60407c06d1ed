# args: -flows 2 -size 100
source [file join [file dirname [info script]] parts wireless.tcl]
array set opt {flows 1 size 64}
for {set i 0} {$i < $argc} {incr i 2} {
    switch -- [lindex $argv $i] {
        -flows - -size {set opt([string range [lindex $argv $i] 1 end]) [lindex $argv [expr {$i + 1}]]}
        default {puts "usage: $argv0 -flows N -size BYTES"; exit 1}
    }
}
wireless 4 AODV
set k 0
while {$k < $opt(flows)} {
    set c [cbr $k 3]
    $c set packetSize_ $opt(size)
    $ns at [expr {1 + $k / 3.0}] "$c start"
    incr k
}
$ns at 2.5 finish
$ns run
