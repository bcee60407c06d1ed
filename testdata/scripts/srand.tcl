# Tcl's own generator, seeded by the script.
source [file join [file dirname [info script]] parts wireless.tcl]
expr srand(42)
wireless 5 AODV
for {set i 0} {$i < 5} {incr i} {
    $node_($i) set X_ [expr rand() * 400]
    $ns at [expr rand() * 3] "$node_($i) setdest [expr 1 + rand() * 900] [expr 1 + int(rand() * 900)] [expr min(5, max(1, 9 * rand()))]"
}
set used {}
while {[llength $used] < 3} {
    set from [expr int(rand() * 4)]
    if {[lsearch $used $from] < 0} {
        lappend used $from
        $ns at [expr 1 + rand()] "[cbr $from 4] start"
    }
}
$ns at 5 finish
$ns run
