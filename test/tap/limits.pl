# What limits builds: worker slots, byway.max_workers, byway.build_threads and byway.build_memory.

use strict;
use warnings;

use Byway::Faults qw(
  ask attempt await_held_worker await_no_worker await_value close_gate install_gates
  job_columns leftovers log_is_clean open_session process_status sql
  start_server watch_build wrong_costs
);
use Byway::Test qw(create_grid index_methods);
use Test::More;

my @GRAPHS = qw(g1 g2 g3 g4);

# The launcher of logical replication would take a slot.
my $node = start_server('max_logical_replication_workers = 0');

sub restart_with
{
	my (@settings) = @_;
	$node->append_conf('postgresql.conf', $_) for @settings;
	$node->restart;
	return;
}

# These two call no function of byway, which would start workers.
sub open_jobs
{
	return sql(
		"SELECT count(*) FILTER (WHERE state = 'running'), count(*) FILTER (WHERE state = 'queued')
		 FROM byway._job");
}

sub await_all_jobs
{
	return await_value('SELECT 1 FROM byway._job WHERE ended_at IS NULL HAVING count(*) = 0');
}

sub test_no_worker
{
	my ($setting, $remedy) = @_;
	restart_with($setting);

	my $job = sql("UPDATE g1 SET cost = 1 WHERE id = 0; SELECT byway.reindex('g1')");
	like(
		attempt("SET client_min_messages = notice; SELECT byway.wait('g1', '1.2 s')"),
		qr/^fpsql.*NOTICE: .*waiting for a free background worker slot\nHINT: .*max_worker/,
		"$setting: wait says what it is waiting for");
	is(job_columns($job, 'state'), 'queued', 'the job stays queued');
	is(sql("SELECT byway.cost('g1', 0, 1)"), '1', 'writes succeed, and answers are exact');
	is(attempt("SELECT count(*) FROM byway.reindex('g2', background => false)"),
		'1', 'a build in place needs no worker');

	restart_with($remedy);
	sql("SELECT byway.cost('g2', 0, 1)");
	await_all_jobs();
	is(job_columns($job, 'state'), 'done', 'any call starts the job once there is room');
	sql("UPDATE g1 SET cost = 100 WHERE id = 0; SELECT byway.wait('g1')");
	return;
}

sub test_turns
{
	my ($count, @settings) = @_;
	restart_with(@settings);

	my $gate = close_gate('storing');
	sql("SELECT byway.reindex('$_')") for @GRAPHS;
	await_value(
		"SELECT 1 FROM pg_stat_activity WHERE wait_event = 'advisory' HAVING count(*) >= $count");
	sql("SELECT byway.wait('$GRAPHS[-1]', '0.2 s')");
	is(open_jobs(), "$count|" . (@GRAPHS - $count), "$settings[0]: only so many jobs run");

	$gate->quit;
	await_all_jobs();
	is(leftovers(), '', 'the others follow, with no call to byway');
	return;
}

sub test_other_database
{
	restart_with('byway.max_workers = 1', 'max_worker_processes = 8');
	sql('CREATE DATABASE second');

	my $gate = close_gate('storing');
	sql("SELECT byway.reindex('g1')");
	await_held_worker();
	$node->safe_psql(
		'second', q{
		CREATE EXTENSION byway;
		CREATE TABLE edges AS SELECT 1 AS id, 1 AS source, 2 AS target, 1 AS cost;
		SELECT byway.create_graph('g', 'edges');
		SELECT byway.create_index('g');
	});
	is($node->safe_psql('second', "SELECT byway.wait('g', '0.2 s')"),
		'f', 'byway.max_workers counts the workers of all databases');
	$gate->quit;
	is($node->safe_psql('second', "SELECT byway.wait('g')"), 't', 'each gets its turn');
	return;
}

sub test_threads_of_worker
{
	my ($limit) = @_;
	sql("ALTER DATABASE postgres SET byway.build_threads = $limit");
	my $job = sql(q{SELECT byway.create_index('large', 'arcflags', '{"preprocessing": "trees"}')});
	my $pid = await_value("SELECT pid FROM byway._job WHERE id = $job AND phase ~ 'flag'");

	is(process_status($pid)->{Threads}, $limit, "a worker computes flags on $limit threads");
	sql("SELECT byway.drop_index('large', 'arcflags'); ALTER DATABASE postgres RESET ALL");
	await_no_worker();
	return;
}

sub test_threads_in_place
{
	my ($method) = @_;
	for my $limit (1, 3)
	{
		my $build = watch_build('large', $method, "SET byway.build_threads = $limit");
		is($build->{error}, '', "$method is built with build_threads = $limit");
		cmp_ok($build->{threads}, '<=', $limit, 'on no more threads');
		sql("SELECT byway.drop_index('large', '$method')");
	}
	return;
}

# The allowance is for the server's own caches.
sub test_memory
{
	my ($method) = @_;
	my ($limit, $build) = (512);
	while (1)
	{
		$build = watch_build('large', $method, "SET byway.build_memory = $limit");
		cmp_ok($build->{kilobytes}, '<=', $limit + 4096, "$method keeps to $limit kB");
		last if $build->{error} !~ /53400: .*byway.build_memory.*HINT:  Raise/s;
		$limit *= 2;
	}
	cmp_ok($limit, '>', 512, 'too little is a clear error');
	is($build->{error} . sql(wrong_costs('large', $method)), '0', 'enough gives an index');
	sql("SELECT byway.drop_index('large', '$method')");
	return;
}

sub test_memory_for_reading
{
	my $session = open_session();
	ask($session, "SET byway.build_memory = '100kB'");
	like(ask($session, "SELECT byway.create_graph('twin', 'large')"),
		qr/53400/, 'byway.build_memory limits create_graph');
	like(ask($session, "BEGIN; UPDATE large SET cost = 1; SELECT byway.cost('large', 0, 1); END"),
		qr/53400/, 'and a query that has to read the table');
	is(ask($session, wrong_costs('large', 'auto')), '0', 'but no other');
	$session->quit;
	return;
}

install_gates();
for my $graph (@GRAPHS)
{
	create_grid($node, $graph, 10);
	sql("SELECT byway.create_index('$graph', background => false)");
}

test_no_worker('max_worker_processes = 0', 'max_worker_processes = 8');
test_no_worker('byway.max_workers = 0', 'byway.max_workers = 4');
test_turns(1, 'byway.max_workers = 1');
test_turns(2, 'byway.max_workers = 2');
test_turns(1, 'max_worker_processes = 1', 'byway.max_workers = 4');
test_other_database();

create_grid($node, 'large', 100);
test_memory_for_reading();
SKIP:
{
	skip 'processes cannot be seen without /proc', 1 unless -r '/proc/self/status';
	test_threads_of_worker($_) for 1, 3;
	test_threads_in_place($_) for index_methods();
	test_memory($_) for index_methods();
}
log_is_clean();

done_testing();
