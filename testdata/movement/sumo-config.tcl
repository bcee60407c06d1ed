# set number of nodes
set opt(nn) 2

# set activity file
set opt(af) $opt(config-path)
append opt(af) /sumo-activity.tcl

# set mobility file
set opt(mf) $opt(config-path)
append opt(mf) /sumo-mobility.tcl

# set start/stop time
set opt(start) 21600.0
set opt(stop) 21604.0

# set floor size
set opt(x) 12
set opt(y) 1
set opt(min-x) -40
set opt(min-y) -2
