# A LossMonitor that a proc reads, notes for nam, and results worked out at the end.
source [file join [file dirname [info script]] parts wireless.tcl]
wireless 2 AODV
set c [cbr 0 1 Agent/LossMonitor]
set log [open rate.dat w]
proc record {} {
    global ns sink log
    puts $log "[$ns now] [$sink set bytes_]"
    $sink set bytes_ 0
    $ns at [expr [$ns now] + 0.5] record
}
$ns color 1 Blue
$node_(0) color red
$ns at 0 "$node_(0) label source"
$ns at 1 "$ns trace-annotate \"it starts\""
$ns at 0 record
$ns at 1 "$c start"
proc report {} {
    global sink
    puts "loss: [expr {[$sink set nlost_] / [$sink set npkts_]}]"
    puts [exec awk {END {print NR}} out.tr]
    finish
}
$ns at 6 report
$ns run
