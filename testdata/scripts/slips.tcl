# What ns-2 accepts without a word.
source [file join [file dirname [info script]] parts wireless.tcl]
wireless 3 AODV -size 4 -sleeppower 1 -adhoc DSR -movementTrace on
Mac/802_11 set dataRate_ 11Mb
set a [cbr 0 1]
$a set packetsize_ 100
$a set interopt_ 0.1
$a set random_ true
$ns at 1.0+0.5 "$a start"
set b [cbr 1 2]
$b set packet_size_ 210
$b set interval_ 0.25
$b set packetSize_ 1024abc
$ns at 2 "$b start"
set c [cbr 2 0]
$c set rate_ 0.0007MB
$ns at rand()*3 "$c start"
Application/Traffic/CBR set interval_ 0.001
Application/Traffic/CBR set rate_ 2kb
set d [new Application/Traffic/CBR]
$d attach-agent $udp
$ns at 3.1 "$d start"
$ns at 5.05 finish
$ns run
