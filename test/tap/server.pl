# Graphs under conditions that concern the whole server: a crash, and settings that workers take.

use strict;
use warnings;

use Byway::Test qw(force_parallel start_node);
use Test::More;

my $node = start_node('main');

sub sql
{
	my ($query) = @_;
	return $node->safe_psql('postgres', "SET client_min_messages = warning; $query");
}

# A graph on a table of the same name, which leads from 0 to $length in steps that cost 1.
sub create_chain
{
	my ($name, $length) = @_;
	sql(qq{
		CREATE TABLE $name AS
		SELECT id, id - 1 AS source, id AS target, 1 AS cost FROM generate_series(1, $length) AS id;
		SELECT byway.create_graph('$name', '$name', auto_refresh => false);
		SELECT byway.create_index('$name', background => false);
	});
	return;
}

sub test_crash_while_unlogged
{
	my $answer = "SELECT method = 'ch', cost FROM byway.explain('lost', 0, 3, missing_ok => true)";

	create_chain('lost', 3);
	is(sql($answer), 't|3', 'the index answers before the crash');

	sql('ALTER TABLE lost SET UNLOGGED');
	$node->stop('immediate');
	$node->start;
	sql('ALTER TABLE lost SET LOGGED');

	is(sql('SELECT count(*) FROM lost'), '0', 'the crash has emptied the table');
	is(sql("SELECT state FROM byway.indexes WHERE graph = 'lost'"), 'stale', 'the index is stale');
	is(sql($answer), 'f|', 'its routes are gone');

	sql("SELECT byway.alter_graph('lost', auto_refresh => true); SELECT byway.wait('lost')");
	is(sql($answer), 't|', 'a refresh does not bring them back');
	return;
}

# A worker looks at its job between rows, but only once it has been running for a while.  So a
# build in place holds it up until then.
sub test_parallel_plans
{
	create_chain('long', 20000);
	sql('ALTER DATABASE postgres SET ' . force_parallel($node) . ' = on');
	sql(q{
		ALTER DATABASE postgres SET parallel_setup_cost = 0;
		ALTER DATABASE postgres SET parallel_tuple_cost = 0;
		ALTER DATABASE postgres SET min_parallel_table_scan_size = 0;
	});
	like(sql('EXPLAIN TABLE long'), qr/Parallel Seq Scan/, 'the settings make a scan parallel');

	my $builder = $node->background_psql('postgres');
	$builder->query_safe("BEGIN; SELECT byway.reindex('long', background => false)");
	my $job = sql("SELECT byway.reindex('long')");
	$node->poll_query_until('postgres',
		"SELECT started_at < now() - interval '0.5 s' FROM byway.jobs WHERE job = $job")
	  or die 'the job does not start';
	$builder->query_safe('ROLLBACK');
	$builder->quit;

	is(sql("SELECT byway.wait('long')"), 't', 'a worker builds under these settings');
	is(sql("SELECT method, cost FROM byway.explain('long', 0, 20000)"),
		'ch|20000', 'its index has every row');
	return;
}

test_crash_while_unlogged();
test_parallel_plans();

done_testing();
