# 802.11Ext, with values of its own.
source [file join [file dirname [info script]] parts wireless.tcl]
Mac/802_11Ext set CWMin_ 15
Phy/WirelessPhyExt set Pt_ 0.1
wireless 2 AODV -macType Mac/802_11Ext -phyType Phy/WirelessPhyExt
$ns at 1 "[cbr 1 0] start"
$ns at 3 finish
$ns run
