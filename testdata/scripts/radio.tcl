# Class variables, a radio of its own, batteries, shadowing and the new trace format.
source [file join [file dirname [info script]] parts wireless.tcl]
Phy/WirelessPhy set Pt_ 0.2
Phy/WirelessPhy set RXThresh_ 1e-10
Phy/WirelessPhy set freq_ 2.4e9
Mac/802_11 set dataRate_ 11Mb
Mac/802_11 set RTSThreshold_ 3000
Antenna/OmniAntenna set Z_ 2
LL set mindelay_ 50us
Queue/DropTail/PriQueue set Prefer_Routing_Protocols 1
set shadowing [new Propagation/Shadowing]
$shadowing set pathlossExp_ 2.2
$shadowing set std_db_ 1
[new Simulator] use-newtrace
rename new stockNew
proc new {class args} {if {$class eq "Simulator"} {Simulator instance} else {uplevel 1 stockNew $class $args}}
wireless 2 AODV -propType "" -propInstance $shadowing -energyModel EnergyModel -initialEnergy 50 -txPower 0.9 -rxPower 0.5 \
    -idlePower 0.01 -sleepPower 0.001 -transitionPower 0.2 -transitionTime 0.005
$ns node-config -initialEnergy 20
Phy/WirelessPhy set Pt_ 0.5
set node_(2) [$ns node]
$node_(2) set X_ 200
$node_(2) set Y_ 150
[$node_(1) set netif_(0)] set CSThresh_ 1e-12
$ns at 1 "[cbr 0 2] start"
$ns at 4 finish
$ns run
