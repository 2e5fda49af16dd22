# A walker, for byway-import. To make another profile, copy this file under that name, edit it,
# and give it to --profile. "man byway-import" explains each keyword.
#
# Of the lines of one kind, the first that matches counts. Speeds are in km/h.

# The keys of access tags. Without "vehicle" among them, one-way streets and turn restrictions
# count only where they name the mode, as in oneway:foot.
modes        foot

u_turns      anywhere

# The values of access tags
allow        yes designated permissive official discouraged
destination  destination customers delivery
private      private permit residents
deny         no use_sidepath agricultural forestry emergency military psv bus taxi restricted

# A permitted road is open only where the tag "foot" says so.
permitted    motorroad=yes highway=trunk|primary|secondary|tertiary  5
permitted    motorroad=yes highway=trunk_link|primary_link|secondary_link|tertiary_link  5
permitted    motorroad=yes highway=unclassified|residential|road|service|living_street|track  5
permitted    highway=motorway|motorway_link|busway          5
permitted    highway=cycleway|bridleway segregated!=*       5
road         highway=footway|pedestrian|path|corridor|platform|cycleway|bridleway  5
road         highway=living_street|residential|service|track|unclassified|road  5
road         highway=trunk|primary|secondary|tertiary       5
road         highway=trunk_link|primary_link|secondary_link|tertiary_link  5
road         highway=steps|elevator                         2.5
road         railway=platform                               5
road         man_made=pier                                  5

# A ferry's "duration" overrides the speed.
road         route=ferry                                   15

closed       highway=construction|proposed
closed       impassable=yes
closed       sac_scale=alpine_hiking|demanding_alpine_hiking|difficult_alpine_hiking

# Escalators, and steps that are signed one-way
oneway       conveying=forward
backward     conveying=backward
oneway       highway=steps oneway=yes|-1

# The most that such a way allows. The slowest come first.
slow         sac_scale=demanding_mountain_hiking            2.5
slow         sac_scale=mountain_hiking                      3.5
slow         surface=mud|sand                               3.5

unsnappable  route=ferry
unsnappable  highway=motorway|motorway_link
unsnappable  tunnel=* tunnel!=no

# Nodes. Any access tag can close one, but only the tag "foot" opens a "barrier".
barrier      barrier=* locked=yes
passable     barrier=yes access=yes|permissive|destination|customers|delivery
barrier      barrier=yes|wall|fence|hedge|retaining_wall|city_wall

# The access tags of a crossing are about crossing the road, not about following it.
exempt       highway=crossing barrier!=*

delay        crossing=traffic_signals                      10 s
delay        highway=elevator                              30 s
