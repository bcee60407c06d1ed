# Movement from setdest and traffic from cbrgen, in files of their own.
source [file join [file dirname [info script]] parts wireless.tcl]
wireless 3 AOMDV
set ns_ $ns
source parts/movement.txt
source parts/traffic.txt
$ns at 12 finish
$ns run
