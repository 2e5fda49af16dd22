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
none_wrong('without an index', @searches);
for my $method (qw(cch ch))
{
	sql("SELECT byway.create_index('car', '$method', background => false)");
	none_wrong("with $method", @searches);
}
none_wrong('as geometry', qw(snaps lines isochrones));

done_testing();
