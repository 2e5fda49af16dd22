# On real networks, every method finds the costs that pgRouting found, along edges of the table.

use strict;
use warnings;

use Byway::Test qw(
  all_methods index_methods load_dimacs load_helper_sql methods_for real_data_or_skip start_node
);
use PostgreSQL::Test::Utils;
use Test::More;

# Each has NAME.gr.gz and NAME.answers.csv, in which an empty cost means no route.
my @NETWORKS = qw(rome99 bremen-time USA-road-t.NY USA-road-d.NY);

my %COORDINATES = map { $_ => 'USA-road-d.NY.co.gz' } grep { /NY/ } @NETWORKS;

# Rome is small enough for every method, and any coordinates give right answers.
my %GRAPH_ARGUMENTS = (rome99 => ", coordinates => '{source, source, target, target}'");

my $data = real_data_or_skip();
my $node = start_node('main');
load_helper_sql($node, 'path_problem.sql');

sub load_network
{
	my ($network) = @_;
	my $arguments = $GRAPH_ARGUMENTS{$network} // '';

	load_dimacs($node, 'edges', map { "$data/$_" } "$network.gr.gz", $COORDINATES{$network} // ());
	$node->safe_psql(
		'postgres', qq{
		CREATE TABLE answers (source bigint, target bigint, cost float8);
		COPY answers FROM STDIN (FORMAT csv, HEADER);\n} . slurp_file("$data/$network.answers.csv"));
	cmp_ok($node->safe_psql('postgres', 'SELECT count(cost) FROM answers'),
		'>', 0, "$network: there are answers to check");

	$node->safe_psql('postgres', "SELECT byway.create_graph('roads', 'edges'$arguments)");
	$node->safe_psql('postgres', "SELECT byway.create_index('roads', '$_')")
	  for methods_for($node, 'roads', index_methods());
	is($node->safe_psql('postgres', "SELECT byway.wait('roads', '10 min')"),
		't', "$network: the indexes are built");
	return;
}

sub wrong_costs
{
	my ($method) = @_;
	return $node->safe_psql(
		'postgres', qq{
		SELECT format('%s to %s: found %L, expected %L', source, target, found, cost)
		FROM answers, byway.cost('roads', source, target, method => '$method') AS found
		WHERE found IS DISTINCT FROM cost
		LIMIT 10
	});
}

sub wrong_routes
{
	my ($method) = @_;
	return $node->safe_psql(
		'postgres', qq{
		SELECT format('%s to %s: %s', source, target, problem)
		FROM answers, path_problem('edges', source, target, cost, ARRAY(
			SELECT (seq, path_seq, start_vid, end_vid, node, edge, r.cost, agg_cost)::path_row
			FROM byway.route('roads', source, target, method => '$method') AS r)) AS problem
		WHERE problem IS NOT NULL
		LIMIT 10
	});
}

for my $network (@NETWORKS)
{
	load_network($network);
	for my $method (methods_for($node, 'roads', all_methods()))
	{
		is(wrong_costs($method), '', "$network: costs by $method");
		is(wrong_routes($method), '', "$network: routes by $method");
	}
	$node->safe_psql('postgres', "SELECT byway.drop_graph('roads'); DROP TABLE edges, answers");
}

done_testing();
