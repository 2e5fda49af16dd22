# In real cities, each imported edge lies in its way and random routes are legal.
# PG_TEST_EXTRA=cities takes more cities and more routes.

use strict;
use warnings;

use Byway::Import qw(import_or_die importer_or_skip);
use Byway::Legality;
use Byway::Test qw(real_data_or_skip start_node);
use List::Util qw(uniq);
use Test::More;

importer_or_skip();
my $data = real_data_or_skip();
my $node = start_node('main', 'jit = off');
my $is_thorough = ($ENV{PG_TEST_EXTRA} // '') =~ /\bcities\b/;
my $pairs = $is_thorough ? 1000 : 100;
my @files = (
	$is_thorough ? qw(malta.osm.pbf porto.osm.pbf oslo-east.osm.pbf) : (),
	qw(moscow.osm.gz campo-grande.osm.gz portland.osm.pbf));

sub rows
{
	my ($query) = @_;
	return map { [split /[|]/] } split /\n/, $node->safe_psql('postgres', $query);
}

# Returns how many pairs have a route, and what is wrong with those.
sub check_routes
{
	my ($judge, $profile) = @_;
	my @routes = rows(
		qq{
		WITH places AS (
		    SELECT array_agg(source ORDER BY hashint8(id)) AS nodes, count(*) AS count
		    FROM roads WHERE ${profile}_snappable)
		SELECT string_agg(edge || ' ' || node, '|' ORDER BY seq)
		FROM places, generate_series(1, $pairs) AS n,
		     byway.route('$profile', nodes[1 + abs(hashint4(n)) % count],
		                 nodes[1 + abs(hashint4(-n)) % count])
		WHERE edge <> -1 GROUP BY n
	});
	return (
		scalar @routes,
		uniq map {
			$judge->route_problems($profile, map { [split] } @$_)
		} @routes);
}

my $judge;
for my $file (@files)
{
	import_or_die($node, "$data/$file", qw(--replace --index none));
	$judge = Byway::Legality->new("$data/$file");

	my @edges = rows('SELECT id, osm_id, source, target, ST_AsText(geom) FROM roads');
	is(join(' ', map { $_->[0] } grep { !$judge->add_edge(@$_) } @edges),
		'', "$file: all " . @edges . ' edges lie in their ways');

	for my $profile (qw(car bike foot))
	{
		my ($routed, @problems) = check_routes($judge, $profile);
		cmp_ok(
			$routed, '>=',
			0.95 * $pairs,
			"$file, $profile: $routed of $pairs pairs have a route");
		is(join("\n", @problems), '', "$file, $profile: they are legal");
	}
}

# Without its rules, the last city must give the judge something to find.
rows(
	q{
	SELECT byway.drop_turns('car');
	UPDATE roads SET (car_cost, reverse_car_cost) = (length_m, length_m);
	UPDATE roads SET (car_cost, reverse_car_cost) = (0, 0) WHERE tags->>'access' = 'private';
});
my (undef, @problems) = check_routes($judge, 'car');
for my $kind ('forbidden turn', 'wrong way', 'barrier', 'closed way', 'through traffic')
{
	ok(scalar(grep { /^$kind/ } @problems), "the judge can find: $kind");
}
ok( !$judge->add_edge(
		0,
		map { @$_ } rows(
			q{
	SELECT osm_id, source, target, ST_AsText(ST_RemovePoint(geom, 1)) FROM roads
	WHERE ST_NPoints(geom) > 2 LIMIT 1
})),
	'the judge can find: a line that skips a node');

done_testing();
