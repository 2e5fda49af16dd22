# On Malta as osm2pgrouting leaves it, byway agrees with pgRouting, and its lines follow the roads.

use strict;
use warnings;

use Byway::Maps qw(import_osm);
use Byway::Test qw(load_helper_sql real_data_or_skip start_node);
use Test::More;

my $data = real_data_or_skip();
my $node =
  start_node('main', 'jit = off', 'work_mem = 64MB', 'max_parallel_workers_per_gather = 0');

sub sql
{
	my ($query) = @_;
	return $node->safe_psql('postgres', $query);
}

sub none_wrong
{
	my ($how, @kinds) = @_;
	is(sql("SELECT * FROM wrong_$_ LIMIT 5"), '', "$_, $how") for @kinds;
	return;
}

import_osm($node, "$data/malta.osm.pbf");
sql("CREATE EXTENSION byway_postgis; SELECT byway.create_graph('car', 'ways', cost => 'cost_s')");
is(sql('SELECT edge_count FROM byway.graphs'), 37_582, 'all roads are in the graph');

load_helper_sql($node, $_) for qw(pgrouting_cases.sql point_cases.sql);
for my $cases (qw(route_cases:agg_cost via_cases:total trip_cases:total))
{
	my ($table, $cost) = split /:/, $cases;
	is(sql("SELECT count(*), count($cost) BETWEEN 500 AND 999 FROM $table"),
		'1000|t', "most $table have a route, and some have none");
}

my @searches = qw(routes matrices vias areas trips service_areas);
my @sets = qw(point_matrices nearest_points);
none_wrong('without an index', @searches);
for my $method (qw(cch ch))
{
	sql("SELECT byway.create_index('car', '$method', background => false)");
	none_wrong("with $method", @searches, @sets);
}
none_wrong('as geometry', qw(snaps lines isochrones alternatives));
cmp_ok(sql('SELECT count(*) FROM choices WHERE path_id = 2'),
	'>', 50, 'many trips have an alternative');

sql(q{
	SELECT byway.create_graph('twins', 'twin_ways');
	SELECT byway.create_index('twins', 'ch', background => false);
});
none_wrong('for two rows a street', 'twins');

my ($mean, $worst) = split /[|]/, sql(
	q{
	SELECT avg(beyond), max(beyond) FROM spots, share_beyond(point, 60 * (1 + n % 9)) AS beyond WHERE n <= 100
});
note
  "Of the roads in an isochrone, a mean share of $mean is far beyond its limit, and at worst $worst";
cmp_ok($mean, '<=', 0.02, 'isochrones keep off the roads beyond them');

load_helper_sql($node, 'turn_cases.sql');
sql(q{
	SELECT byway.create_graph('turning', 'ways', cost => 'cost_s');
	SELECT byway.set_turns('turning', 'turns', u_turns => 'never');
});
for my $method (qw(cch ch))
{
	sql("SELECT byway.create_index('turning', '$method', background => false)");
	none_wrong("with $method", 'turns');
}
note 'pgr_trsp is the same, dearer, cheaper, or has no route: ' . sql(
	q{
	SELECT count(*) FILTER (WHERE is_close(trsp, naive)),
	       count(*) FILTER (WHERE NOT is_close(trsp, naive) AND trsp > naive),
	       count(*) FILTER (WHERE NOT is_close(trsp, naive) AND trsp < naive),
	       count(*) FILTER (WHERE trsp IS NULL AND naive IS NOT NULL)
	FROM turn_cases
});
cmp_ok(
	sql("SELECT count(*) FROM turn_cases WHERE NOT is_close(naive, byway.cost('car', source, target))"
	),
	'>', 300,
	'the rules matter');

done_testing();
