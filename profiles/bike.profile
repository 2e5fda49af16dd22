# A bicycle, for byway-import. To make another profile, copy this file under that name, edit it,
# and give it to --profile. "man byway-import" explains each keyword.
#
# Of the lines of one kind, the first that matches counts. Speeds are in km/h.

# The keys of access tags, from the most specific
modes        bicycle vehicle

push_speed   5

u_turns      dead_ends
u_turn_cost  5 s

# The values of access tags
allow        yes designated permissive official discouraged optional_sidepath
dismount     dismount
destination  destination customers delivery
private      private permit residents
deny         no use_sidepath agricultural forestry emergency military psv bus taxi restricted

# A permitted road is open only where a tag for one of the modes says so.
permitted    motorroad=yes highway=trunk|primary|secondary|tertiary  16
permitted    motorroad=yes highway=trunk_link|primary_link|secondary_link|tertiary_link  16
permitted    motorroad=yes highway=unclassified|residential|road|service|living_street|track  16
permitted    highway=motorway|motorway_link|busway         16
permitted    highway=service service=emergency_access      14
permitted    highway=bridleway                             10
road         highway=cycleway                              17
road         highway=trunk|primary|secondary|tertiary      16
road         highway=trunk_link|primary_link|secondary_link|tertiary_link  16
road         highway=unclassified|residential|road         16
road         highway=service                               14
road         highway=living_street|track                   12
road         highway=path|footway|pedestrian bicycle=designated|official  15
road         highway=path                                  12
road         highway=footway|pedestrian bicycle=yes|permissive|destination  10

# Where one may only walk, the bicycle is pushed, and on steps carried.
road         highway=footway|pedestrian foot!=no|private    5
permitted    highway=footway|pedestrian                    10
road         highway=steps foot!=no|private                 1.5

# A ferry's "duration" overrides the speed.
road         route=ferry                                   15

closed       impassable=yes
closed       smoothness=impassable
closed       sac_scale=* sac_scale!=hiking bicycle!=yes|designated

# A lane against the traffic makes a one-way street two-way.
twoway       cycleway=opposite|opposite_lane|opposite_track|opposite_share_busway
twoway       cycleway:left=opposite|opposite_lane|opposite_track|opposite_share_busway
twoway       cycleway:right=opposite|opposite_lane|opposite_track|opposite_share_busway
twoway       cycleway:left:oneway=-1|no cycleway:left!=no|separate oneway!=-1
twoway       cycleway:right:oneway=-1|no cycleway:right!=no|separate oneway!=-1
oneway       junction=roundabout|circular
oneway       highway=motorway

zone         walk            7

# The most that such a road allows. The slowest come first.
slow         surface=mud|sand                               5
slow         smoothness=horrible|very_horrible              5
slow         surface=grass|unhewn_cobblestone               8
slow         tracktype=grade4|grade5                        8
slow         smoothness=very_bad                            8
slow         surface=dirt|earth|ground|cobblestone|pebblestone  10
slow         surface=unpaved|gravel|sett                   12
slow         smoothness=bad                                12
slow         surface=compacted|fine_gravel                 14

unsnappable  route=ferry
unsnappable  highway=motorway|motorway_link
unsnappable  tunnel=* tunnel!=no

# Nodes. Any access tag can close one, but only a tag for one of the modes opens a "barrier".
barrier      barrier=* locked=yes
passable     barrier=yes access=yes|permissive|destination|customers|delivery
barrier      barrier=yes|wall|fence|hedge|retaining_wall|city_wall|ditch|guard_rail|debris
barrier      barrier=stile|turnstile|full-height_turnstile|kissing_gate

# The access tags of a crossing are about crossing the road, not about following it.
exempt       highway=crossing barrier!=*

delay        highway=traffic_signals                       10 s
delay        crossing=traffic_signals                       4 s
delay        barrier=gate|swing_gate|cycle_barrier         10 s
