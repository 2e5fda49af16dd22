# A car, for byway-import. To make another profile, copy this file under that name, edit it, and
# give it to --profile. "man byway-import" explains each keyword.
#
# Of the lines of one kind, the first that matches counts. Speeds are in km/h.

# The keys of access tags, from the most specific. A lorry has hgv before motorcar.
modes        motorcar motor_vehicle vehicle

# Roads and barriers with a lower limit are closed. There is also axle_load.
height       1.8 m
width        1.8 m
length       4.5 m
weight       1.8 t
top_speed    130

u_turns      dead_ends
u_turn_cost  20 s

# The values of access tags
allow        yes designated permissive official discouraged
destination  destination customers delivery
private      private permit residents
deny         no agricultural forestry emergency military psv bus taxi restricted hov

# A permitted road is open only where a tag for one of the modes says so. The speeds are averages,
# with junctions and light traffic, for where no limit is tagged.
permitted    highway=service service=emergency_access      15
road         highway=motorway                             100
road         highway=trunk                                 80
road         highway=primary                               55
road         highway=secondary                             48
road         highway=tertiary                              40
road         highway=motorway_link                         55
road         highway=trunk_link                            45
road         highway=primary_link                          35
road         highway=secondary_link|tertiary_link          30
road         highway=unclassified                          30
road         highway=residential|road                      25
road         highway=service                               15
road         highway=living_street                         10
permitted    highway=track|busway                          15
permitted    highway=pedestrian|footway|path|cycleway|bridleway  6

# A ferry that lists whom it carries, and not cars, takes none. Its "duration" overrides the speed.
road         route=ferry foot!=* bicycle!=*                15
permitted    route=ferry                                   15
road         route=shuttle_train                           40

closed       area=yes
closed       impassable=yes
closed       smoothness=impassable|very_horrible

oneway       junction=roundabout|circular
oneway       highway=motorway

# Where a limit is tagged, the speed is this share of it.
limit_share  0.8
zone         urban           50
zone         rural           90
zone         trunk          100
zone         motorway       120
zone         none           150
zone         living_street   15
zone         walk             7
zone         nsl_single      60 mph
zone         nsl_dual        70 mph
zone         DE:rural       100
zone         AT:rural       100
zone         RU:urban        60

# The most that such a road allows, whatever its limit. The slowest come first.
slow         smoothness=horrible                           10
slow         service=parking_aisle|driveway|drive-through  10
slow         surface=mud|sand|grass                        10
slow         tracktype=grade4|grade5                       10
slow         smoothness=very_bad                           20
slow         surface=dirt|earth|ground|unhewn_cobblestone  20
slow         highway=service|track|living_street           20
slow         surface=unpaved|gravel|pebblestone|cobblestone  30
slow         smoothness=bad                                30
slow         junction=roundabout                           35
slow         surface=compacted|fine_gravel|sett|paving_stones  40

unsnappable  route=ferry|shuttle_train
unsnappable  highway=motorway|motorway_link
unsnappable  tunnel=* tunnel!=no

# Nodes. Any access tag can close one, but only a tag for one of the modes opens a "barrier".
barrier      barrier=* locked=yes
passable     barrier=yes access=yes|permissive|destination|customers|delivery
passable     barrier=gate|lift_gate|swing_gate|sliding_gate|toll_booth|border_control|sally_port
passable     barrier=no|entrance|cattle_grid|height_restrictor|arch|bump_gate
passable     barrier=kerb kerb!=raised highway=crossing
passable     barrier=kerb kerb=lowered|flush|rolled|no
barrier      barrier=*

# The access tags of a crossing are about crossing the road, not about following it.
exempt       highway=crossing barrier!=*

delay        highway=traffic_signals                       10 s
delay        crossing=traffic_signals                       4 s
delay        highway=stop                                   4 s
delay        barrier=gate|lift_gate|swing_gate|sliding_gate|toll_booth  20 s
delay        barrier=border_control                         1 min
