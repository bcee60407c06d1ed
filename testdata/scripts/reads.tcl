# Flows from a data file, and a file that the script writes and then sources.
source [file join [file dirname [info script]] parts wireless.tcl]
wireless 3 AODV
set in [open parts/flows.dat]
set out [open made.tcl w]
while {[gets $in line] >= 0} {
    lassign $line from to start size
    puts $out "set c \[cbr $from $to\]; \$c set packetSize_ $size; \$ns at $start \"\$c start\""
}
close $in
close $out
if {[file exists made.tcl] && ![info exists skipped]} {source made.tcl}
$ns at 4 finish
$ns run
