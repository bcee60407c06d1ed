# A MAC that is not modelled.
source [file join [file dirname [info script]] parts wireless.tcl]
Mac/802_15_4 wpanCmd verbose off
wireless 2 AODV -macType Mac/802_15_4 -phyType Phy/WirelessPhy/802_15_4
$ns at 0 "$node_(0) sscs startPANCoord 0"
set c [cbr 1 0]
$c set packetSize_ 64
$c set interval_ 1.1
$ns at 1 "$c start"
$ns at 5 finish
$ns run
