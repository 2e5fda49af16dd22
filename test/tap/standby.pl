# A streaming standby answers from the log, and avoids edges, without writing anything.

use strict;
use warnings;

use Byway::Test qw(await_standbys create_grid start_node);
use PostgreSQL::Test::Cluster;
use Test::More;

my $primary = start_node('primary', 'wal_level = replica', 'max_wal_senders = 4');
create_grid($primary, 'grid', 10);
$primary->backup('start');

my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'start', has_streaming => 1);
$standby->append_conf('postgresql.conf', 'hot_standby_feedback = on');
$standby->start;

# Both last through all that follows, and so does what they make of the log.
my $session = $standby->background_psql('postgres');
my $old_session = $standby->background_psql('postgres');

# Runs on the primary, and returns when the standby has it.
sub replicate
{
	my ($query) = @_;
	$primary->safe_psql('postgres', $query);
	await_standbys($primary, $standby);
	return;
}

# The cost across the grid in a graph made afresh from the rows, less those with these ids.
sub true_cost
{
	my ($avoid) = @_;
	return $primary->safe_psql(
		'postgres', qq{
		BEGIN;
		CREATE TABLE copy AS SELECT * FROM grid WHERE id <> ALL ('$avoid');
		SELECT FROM byway.create_graph('copy', 'copy', directed => false);
		SELECT byway.cost('copy', 0, 99, 'dijkstra');
		ROLLBACK;
	});
}

sub question
{
	my ($avoid) = @_;
	return "SELECT method, cost FROM byway.explain('grid', 0, 99, avoid => '$avoid')";
}

sub best_edges
{
	return $primary->safe_psql('postgres',
		"SELECT array_agg(edge) FROM byway.route('grid', 0, 99) WHERE seq IN (2, 7, 12)");
}

sub answers_by
{
	my ($method, $name) = @_;
	my $avoid = best_edges();
	is($session->query_safe(question('{}')), "$method|" . true_cost('{}'), $name);
	is($session->query_safe(question($avoid)), 'guided|' . true_cost($avoid), "$name, avoiding");
	return;
}

replicate(
	q{
	SELECT byway.alter_graph('grid', auto_refresh => false);
	SELECT byway.create_index('grid', 'cch', background => false)
});
answers_by('cch', 'a current index');

replicate(sprintf "UPDATE grid SET cost = cost * 3 WHERE id = ANY ('%s')", best_edges());
answers_by('cch', 'dearer edges');
is( $standby->safe_psql(
		'postgres',
		"BEGIN; SELECT FROM byway.route('grid', 0, 99) LIMIT 1;"
		  . "SELECT pg_stat_get_xact_numscans('grid'::regclass)"),
	'0',
	'the table is not read');

my $old_answer = 'cch|' . true_cost('{}');
$old_session->query_safe('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM grid');

replicate('INSERT INTO grid VALUES (1000, 11, 100, 1), (1001, 100, 55, 1)');
answers_by('guided', 'a new vertex');

my $writer = $primary->background_psql('postgres');
$writer->query_safe('BEGIN; UPDATE grid SET cost = 1 WHERE id < 20');
replicate('DELETE FROM grid WHERE id >= 1000');
answers_by('cch', 'an open transaction');
$writer->query_safe('COMMIT');
$writer->quit;
replicate('SELECT');
answers_by('cch', 'its commit');

replicate('SET byway.bulk_rows = 10; UPDATE grid SET cost = cost + id % 7');
answers_by('cch', 'a bulk change');
is($old_session->query_safe(question('{}')), $old_answer, 'an old snapshot sees none of that');
$old_session->quit;

replicate("SELECT byway.alter_graph('grid', auto_refresh => true); SELECT byway.wait('grid')");
is($standby->safe_psql('postgres', 'SELECT state FROM byway.indexes'), 'ready',
	'a refresh arrives');
answers_by('cch', 'new costs on the old topology');
is($standby->safe_psql('postgres', "SELECT * FROM byway.verify('grid')"), '', 'it is sound');

$session->quit;
done_testing();
