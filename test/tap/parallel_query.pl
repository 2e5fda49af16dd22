# A million costs in one statement are shared out among parallel workers.

use strict;
use warnings;

use Byway::Graphs qw(load_reference logged_no_trouble new_node);
use Byway::Test qw(force_parallel);
use JSON::PP qw(decode_json);
use List::Util qw(sum0);
use Test::More;

my $node = new_node('main');
my $force_parallel = force_parallel($node);
load_reference($node, 'postgres');

# One session, so that it can have changes of its own. The planner's settings are the defaults.
my $session = $node->background_psql('postgres');
$session->query_safe(
	q{
	CREATE TABLE roads AS SELECT * FROM tangle(20, 60);
	CALL create_graph_with('g', 'roads', '{ch, cch}');
	CREATE UNLOGGED TABLE trips AS
	SELECT n % 20 AS origin, n / 20 % 20 AS destination FROM generate_series(1, 1000000) AS n;
	ANALYZE trips;
});

sub workers_rows
{
	my ($plan) = @_;
	return workers_rows($plan->{Plans}[0]) if $plan->{Plans};
	return sum0 map { $_->{'Actual Rows'} } @{$plan->{Workers}};
}

# The statement is a CREATE TABLE AS, to have both its plan and its rows from one run.
sub runs_in_workers
{
	my ($method, $name) = @_;
	my $explained = $session->query_safe(
		q{
		EXPLAIN (ANALYZE, VERBOSE, TIMING OFF, FORMAT JSON) CREATE UNLOGGED TABLE costs AS
		SELECT origin, destination, byway.cost('g', origin, destination) FROM trips
	});
	my $plan = decode_json($explained)->[0]{Plan};
	is($plan->{'Workers Launched'}, 2, "$name: two workers start");
	like($plan->{Plans}[0]{Output}[2], qr/^byway\.cost\(/, "$name: the costs are their work");
	cmp_ok(workers_rows($plan), '>', 0, "$name: they take their share of the rows");

	is( $session->query_safe(
			q{
			SELECT sum(trips)
			FROM (SELECT origin, destination, cost, count(*) AS trips FROM costs GROUP BY 1, 2, 3) AS c
			JOIN (SELECT origin, b.* FROM generate_series(0, 19) AS origin,
			                              bellman_ford(arcs_of('g'), origin) AS b) AS reference
			  ON (c.origin, c.destination) = (reference.origin, reference.vid)
			 AND c.cost IS NOT DISTINCT FROM reference.cost;
			DROP TABLE costs;
		}),
		1000000,
		"$name: all are right");
	is( $session->query_safe(
			qq{
			SET $force_parallel = on;
			SELECT (byway.explain('g', 1, 2)).method;
			RESET $force_parallel;
		}),
		$method,
		"$name: a worker answers by $method");
	return;
}

# The workers are then the first to need the cache files.
unlink glob $node->data_dir . '/base/*/pgsql_tmp_byway/*';
runs_in_workers('ch', 'current indexes');

$node->safe_psql('postgres', 'UPDATE roads SET cost = 7 - cost WHERE id % 3 = 0');
runs_in_workers('cch', 'committed changes');

$session->query_safe(
	q{
	BEGIN;
	INSERT INTO roads VALUES (100, 1, 50, 0, 0), (101, 50, 2, 0, 0);
	SAVEPOINT undone;
	UPDATE roads SET cost = 0;
	ROLLBACK TO undone;
});
runs_in_workers('guided', "the leader's own changes");

$session->query_safe('SET byway.bulk_rows = 5; UPDATE roads SET reverse_cost = cost + 1');
runs_in_workers('cch', "the leader's own bulk change");

$session->quit;
logged_no_trouble($node);
done_testing();
