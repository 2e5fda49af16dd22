# The edges, turn rules and islands that byway-import makes, and the routes that follow from them.

use strict;
use warnings;

use Byway::Import qw(import_or_die importer_or_skip osm_file);
use Byway::Test qw(start_node);
use Test::More;

importer_or_skip();
my $node = start_node('main');

sub sql
{
	my ($query) = @_;
	return $node->safe_psql('postgres', $query);
}

# Ways are residential unless they say otherwise, and relations are restrictions.
sub load
{
	my (@lines) = @_;
	@lines = map { split /\n/ } @lines;
	s/$/ highway=residential/ for grep { /^way/ && !/ (?:highway|route)=/ } @lines;
	s/$/ type=restriction/ for grep { /^relation/ && !/ type=/ } @lines;
	my $summary = import_or_die($node, osm_file(@lines), qw(--replace --index none --no-wait));
	die 'some rules have no effect' if sql('SELECT sum(skipped_turns) FROM byway.graphs') != 0;
	return $summary;
}

# The nodes of the routes for trips such as "car 1 3", with commas between the routes
sub routes
{
	my (@trips) = @_;
	my $query =
	  q{SELECT '[' || coalesce(string_agg(node::text, ' ' ORDER BY seq), '') || ']' FROM byway.route('%s', %d, %d);};
	return sql(join '', map { sprintf $query, split } @trips) =~ tr/\n[]/,/dr;
}

# Edges

my $summary = load(<<'MAP');
way -1 -1,-2,-2,-3,99,-4,-5,98,-6
way 2 -5,7,8,-5
way 3 97,96
way 4 7,7
way 5 10,11
node -1 0,0
node -2 1,0
node -3 2,0
node -4 4,0
node -5 5,0
node -6 7,0
node 7 5,1
node 8 6,1
node 10 179999,0
node 11 -179999,0
MAP
is( sql('SELECT osm_id, source, target, ST_NPoints(geom), round(length_m) FROM roads ORDER BY id'),
	"-1|-1|-3|3|223\n-1|-4|-5|2|111\n2|-5|7|2|111\n2|7|-5|3|268\n5|10|11|2|223",
	'missing nodes leave gaps, loops are cut, and 180 degrees is crossed the short way');
like($summary, qr/ 4  nodes missing/, 'the missing nodes are counted');

# Restrictions
#
#        4       7
#        |       |
#    1 - 2 - 5 - 6 - 9        Way 25 runs from 6 to 2, and is cut at 5 by a footway to 10.
#        |       |
#        3       8

my $crossings = <<'MAP';
node 1 0,1
node 2 1,1
node 3 1,-1
node 4 1,2
node 5 2,1
node 6 3,1
node 7 3,2
node 8 3,-1
node 9 5,1
node 10 2,2
way 12 1,2
way 23 2,3
way 24 4,2
way 25 6,5,2
way 51 5,10 highway=footway
way 67 6,7
way 68 6,8
way 69 6,9
MAP

sub obeys
{
	my ($relations, $trips, $expected) = @_;
	my $n = 0;
	load($crossings, map { 'relation ' . ++$n . " $_" } split /; /, $relations);
	is(routes(split /,/, $trips), $expected, $relations);
	return;
}

my $left_turn = 'from:w12,via:n2,to:w24';
my $round = '1 2 3 2 4';
obeys(
	"$left_turn restriction=no_left_turn",
	'car 1 4,bike 1 4,foot 1 4,car 4 1',
	"$round,$round,1 2 4,4 2 1");
obeys("$left_turn restriction=no_left_turn except=psv;bicycle", 'car 1 4,bike 1 4', "$round,1 2 4");
obeys(
	"$left_turn restriction:bicycle=no_left_turn restriction:hgv=no_left_turn",
	'car 1 4,bike 1 4',
	"1 2 4,$round");
obeys(
	"$left_turn type=restriction:motorcar restriction=no_left_turn",
	'car 1 4,bike 1 4',
	"$round,1 2 4");
obeys("$left_turn restriction=only_left_turn", 'car 1 3,car 1 2', '1 2 4 2 3,1 2');
obeys(
	'from:w12,from:w23,via:n2,to:w25 restriction=no_entry',
	'car 1 5,car 3 5',
	'1 2 4 2 5,3 2 4 2 5');
obeys("$left_turn restriction=no_left_turn; from:w23,via:n3,to:w23 restriction=no_u_turn",
	'car 1 4', '1 2 5 6 7 6 5 2 4');
obeys('from:w25,via:n5,to:w51 restriction=only_left_turn', 'car 2 6,car 6 2', ',');
obeys(
	'from:w12,via:w25,to:w67 restriction=no_left_turn',
	'car 1 7,car 3 7,car 1 8,car 7 1',
	'1 2 4 2 5 6 7,3 2 5 6 7,1 2 5 6 8,7 6 5 2 1');
obeys(
	'from:w12,via:w25,to:w67 restriction=only_left_turn',
	'car 1 8,car 3 8,car 1 5',
	'1 2 5 6 7 6 8,3 2 5 6 8,1 2 5');

# Way 78 runs through node 6, from north to south.
my $through = $crossings =~ s/^way 67 .*\nway 68 .*/way 78 7,6,8/mr;
for my $case (
	['from:w25,via:n6', 'only_right_turn', '', 8],
	['from:w25,via:n6', 'only_left_turn', '', 7],
	['from:w69,via:n6', 'only_right_turn', '', 7],
	['from:w12,via:w25', 'only_right_turn', '', 8],
	['from:w25,via:n6', 'only_left_turn', 'oneway=yes', 8],
	['from:w25,via:n6', 'no_right_turn', '', "7\n8"])
{
	my ($start, $value, $tag, $ends) = @$case;
	load($through =~ s/^way 78 .*/$& $tag/mr, "relation 1 $start,to:w78 restriction=$value");
	is( sql('SELECT source + target - 6 FROM car_turns JOIN roads ON id = path[cardinality(path)] ORDER BY 1'
		),
		$ends,
		"$value $start into a way that runs through $tag");
}

load(
	$crossings =~ s/^way 24 .*/$& highway=construction/mr,
	"relation 1 $left_turn restriction=only_left_turn");
is( routes('car 1 3', 'car 3 1', 'car 3 4', 'foot 1 3'),
	',3 2 1,,1 2 3',
	'a demand for what is no road leaves no way on');

load($crossings, 'node 11 3,3', 'way 71 7,11',
	'relation 1 to:w71,via:w67,via:w25,from:w12 restriction=no_straight_on');
is(sql('SELECT kind, osm_id, via, cardinality(path) FROM car_turns'),
	'restriction|1|2|5', 'via ways may be listed in any order');

$summary = load($crossings, <<"MAP");
relation 1 $left_turn restriction:conditional=no_left_turn~@~(Su)
relation 2 from:w12,via:n2,to:w99 restriction=only_straight_on
relation 3 from:w12,to:w24 restriction=no_left_turn
relation 4 from:w12,via:w99,to:w24 restriction=no_left_turn
relation 5 from:w12,via:n2,to:w67 restriction=only_straight_on
relation 6 $left_turn restriction=give_way
relation 7 $left_turn restriction=no_left_turn_on_red
MAP
is(sql('SELECT count(*) FROM car_turns'), 0, 'broken and conditional restrictions make no rules');
like(
	$summary,
	qr/ 1  objects with conditional.* 3  turn restrictions skipped.*\n +2  turn restrictions skipped/s,
	'they are counted');

for my $length (62, 63)
{
	load(
		(map { ("node $_ $_,0", "node -$_ $_,1", "way $_ $_,-$_") } 1 .. $length + 1),
		'way 100 ' . join(',', 1 .. $length + 1),
		"relation 1 from:w1,via:w100,to:w@{[$length + 1]} restriction=no_u_turn");
	is(sql('SELECT count(*) FROM car_turns'), 63 - $length,
		"a restriction by way of $length edges");
}

# Destination and private roads (=)
#
#    1 - 2 = 3 = 4 - 5 - 11 # 12 - 13        The way round by 6 is 200 km. # is a bollard.
#        |   =   |   =
#        |   7   |   8 - 9
#        +-- 6 --+

my $estate = <<'MAP';
node 1 0,0
node 2 1,0
node 3 2,0
node 4 3,0
node 5 4,0
node 6 2,-900
node 7 2,-1
node 8 4,-1
node 9 5,-1
node 11 5,0
node 12 6,0 barrier=bollard
node 13 7,0
node 14 5,1
way 12 1,2
way 23 2,3 access=destination
way 34 3,4 access=private
way 37 3,7 access=private
way 26 2,6,4
way 45 4,5,11,12,13
way 58 5,8 access=private
way 89 8,9
way 14 11,14
MAP
load($estate);
is( routes('car 1 5', 'bike 5 1', 'foot 1 5'),
	'1 2 4 5,5 4 2 1,1 2 4 5',
	'no detour is so long that a route passes through');
is( routes('car 1 7', 'car 5 7', 'car 7 1', 'car 7 5', 'car 7 8', 'foot 2 4'),
	'1 2 3 7,5 4 3 7,7 3 2 1,7 3 4 5,7 3 4 5 8,2 3 4',
	'routes start and end there by the best way');
is(sql(q{SELECT round(byway.cost('car', 1, 3))}), 32, 'at no penalty');
is(sql('SELECT osm_id FROM roads WHERE copy_of IS NOT NULL ORDER BY 1'),
	"23\n34\n58", 'dead ends need no second row');
is( sql(q{
		SELECT source, target, bike_snappable FROM roads WHERE NOT car_snappable ORDER BY 1;
		SELECT round(byway.point_cost('car', 'POINT(0.0015 0)', 'POINT(0.0035 0)')),
		       round(byway.point_cost('car', 'POINT(0.0035 0)', 'POINT(0.0015 0)'));
	}),
	"8|9|f\n12|13|t\n32|32",
	'what lies behind a private road or a barrier is an island, and points use either row');

load(
	$estate,
	'relation 1 from:w23,via:n3,to:w37 restriction=no_right_turn',
	'relation 2 from:w34,via:n4,to:w45 restriction=no_straight_on',
	'relation 3 from:w14,via:n11,to:w45 restriction=only_right_turn');
is(routes('car 2 7', 'car 3 5'), '2 4 3 7,3 2 4 5', 'restrictions bind both rows');

load(
	$crossings =~ s/^way 23 .*/$& access=private/mr,
	"relation 1 $left_turn restriction=no_left_turn");
is(routes('car 1 4'), '1 2 5 6 7 6 5 2 4', 'nobody turns round on a private drive');

# Snapping

load($crossings, <<'MAP');
node 20 9,9
node 21 9,8
way 1 1,4 tunnel=yes
way 2 4,7 highway=motorway
way 3 7,9 route=ferry
way 4 20,21
way 5 9,8 tunnel=no
node 22 9,1
way 6 9,22 oneway=yes
MAP
is( sql(q{SELECT string_agg(osm_id::text, ' ' ORDER BY osm_id) FROM roads WHERE NOT car_snappable}),
	'1 2 3 4 6 51',
	'tunnels, motorways, ferries, islands, traps and closed ways are not snappable');

done_testing();
