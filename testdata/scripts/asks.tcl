# stdin: 3 | 0 2
source [file join [file dirname [info script]] parts wireless.tcl]
puts -nonewline "How many nodes? "
flush stdout
set count [gets stdin]
puts "From and to?"
gets stdin answer
wireless $count DSR
set ends [split $answer " "]
$ns at 1 "[cbr [lindex $ends 0] [lindex $ends 1]] start"
$ns at 5 finish
$ns run
