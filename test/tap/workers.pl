# Background workers as processes: their progress, their ends, and the files that they leave.

use strict;
use warnings;

use Byway::Test qw(create_grid start_node);
use PostgreSQL::Test::Utils;
use Test::More;

my $node = start_node('main');

sub sql
{
	my ($query) = @_;
	return $node->safe_psql('postgres', "SET client_min_messages = warning; $query");
}

# Returns the output of a query that may fail, and its messages with their SQLSTATEs.
sub attempt
{
	my ($query) = @_;
	my (undef, $output, $messages) = $node->psql('postgres', "\\set VERBOSITY verbose\n$query");
	return ($output, $messages);
}

sub eventually
{
	my ($condition, $name) = @_;
	return ok($node->poll_query_until('postgres', "SELECT $condition"), $name);
}

sub workers_exit
{
	my ($name) = @_;
	return eventually(
		"NOT EXISTS (SELECT FROM pg_stat_activity WHERE backend_type = 'byway worker')", $name);
}

# Starts a build that takes far longer than any test lets it run, and returns its job.
sub start_long_build
{
	my $options = '{"witness_limit": 1000000, "core_degree": 1000000}';
	my $job = sql("SELECT byway.create_index('large', 'ch', '$options')");
	eventually("percent > 0 FROM byway.jobs WHERE job = $job", 'a long build reports progress');
	return $job;
}

sub job_columns
{
	my ($job, $columns) = @_;
	return sql("SELECT $columns FROM byway.jobs WHERE job = $job");
}

sub cache_files
{
	my @paths = glob $node->data_dir . '/base/*/pgsql_tmp_byway/*';
	return [sort map { s{.*/}{}r } @paths];
}

# The cache files that a new backend maps for a query, each with its access and its inode.
sub mapped_by_new_backend
{
	my $maps = sql(
		q{
		SELECT byway.cost('small', 0, 99, 'ch');
		SELECT pg_read_file('/proc/self/maps');
	});
	my %mapped;
	while ($maps =~ m{^\S+ (\S+) \S+ \S+ (\d+) .*/pgsql_tmp_byway/(\S+)$}mg)
	{
		$mapped{$3} = "$1 $2";
	}
	return \%mapped;
}

sub test_progress_and_cancel
{
	my $job = start_long_build();
	is(job_columns($job, "state, phase <> '', percent < 100"), 'running|t|t', 'it has a phase');
	my $pid = job_columns($job, 'pid');
	is(sql("SELECT backend_type FROM pg_stat_activity WHERE pid = $pid"),
		'byway worker', 'its pid is that of a worker');
	is(sql("SELECT count(*) FROM pg_locks WHERE relation = 'large'::regclass"),
		'0', 'it holds no lock on the table');
	is(sql("SELECT method <> 'ch', cost > 0 FROM byway.explain('large', 0, 5)"),
		't|t', 'queries do without the index meanwhile');

	my ($output, $messages) = attempt("SELECT byway.wait('large', '1.5 s')");
	is($output, 'f', 'wait returns false on timeout');
	like(
		$messages,
		qr/NOTICE: .*building index "ch" of graph "large": .+, \d+%/,
		'wait prints progress');

	(undef, $messages) = attempt("SET statement_timeout = 100; SELECT byway.wait('large')");
	like($messages, qr/ERROR:  57014/, 'wait can be interrupted');
	sql("BEGIN; SELECT byway.cancel($job); ROLLBACK");

	sql("SELECT byway.create_index('small')");
	is(sql("SELECT byway.wait('small')"), 't', 'another graph is built meanwhile');
	is(job_columns($job, 'state'), 'running',
		'neither that nor a cancel rolled back stops the job');

	is(sql("SELECT byway.cancel($job)"), 't', 'cancel accepts a running job');
	workers_exit('cancel stops the worker');
	is(job_columns($job, 'state, pid'), 'cancelled|', 'the job is cancelled');
	return;
}

sub test_signals
{
	for my $function (qw(pg_cancel_backend pg_terminate_backend))
	{
		my $job = start_long_build();
		job_columns($job, "$function(pid)");
		workers_exit("$function stops the worker");
		is(job_columns($job, 'state'), 'cancelled', "$function cancels the job");
	}
	return;
}

sub test_restart_and_drop
{
	my $job = start_long_build();
	$node->restart;
	eventually("started_at > pg_postmaster_start_time() FROM byway.jobs WHERE job = $job",
		'a job is taken up again after a restart');

	sql('DROP TABLE large');
	workers_exit('dropping the table stops its build');
	return;
}

sub test_failure
{
	sql("ALTER DATABASE postgres SET byway.build_memory = '1kB'");
	my $job = sql("SELECT byway.reindex('small')");
	my $error = 'graph "small" needs more memory than byway.build_memory allows';

	my (undef, $messages) = attempt("SELECT byway.wait('small')");
	like(
		$messages,
		qr/ERROR:  53400: \Q$error\E\n.*HINT:  Raise/s,
		'wait raises the error of a job');
	is(job_columns($job, 'state, error'), "failed|$error", 'the job keeps its error');
	workers_exit('a failed job is not tried for ever');
	is(sql("SELECT method FROM byway.explain('small', 0, 99)"), 'ch', 'the old index still serves');

	sql("ALTER DATABASE postgres RESET byway.build_memory; SELECT byway.reindex('small')");
	is(sql("SELECT byway.wait('small')"), 't', 'a later build succeeds');
	return;
}

sub test_burst
{
	my $last_job = sql('SELECT max(job) FROM byway.jobs');
	sql("UPDATE small SET cost = cost + 1 WHERE id = 0;\n" x 200);

	eventually("state = 'ready' FROM byway.indexes", 'the index is refreshed with nobody waiting');
	workers_exit('the worker exits after a refresh');
	like(sql("SELECT count(*) FROM byway.jobs WHERE job > $last_job"),
		qr/^[12]$/, '200 transactions cause one or two rebuilds');
	is(sql("SELECT * FROM byway.verify('small')"), '', 'the index has them all');
	return;
}

sub test_cache_files
{
	my $first = mapped_by_new_backend();
	is(scalar keys %$first, 3, 'a backend maps two files for the graph and one for the index');
	is(scalar(grep { /^r--s / } values %$first), 3, 'they are shared and read-only');
	is_deeply(mapped_by_new_backend(), $first, 'another backend maps the same files');

	sql("SELECT byway.reindex('small'); SELECT byway.wait('small')");
	my @present = sort keys %{mapped_by_new_backend()};
	is(scalar(grep { $first->{$_} } @present), 0, 'a rebuild makes new files');
	is_deeply(cache_files(), \@present, 'and removes all others');

	$node->restart;
	my @remade = sort keys %{mapped_by_new_backend()};
	my %is_old = map { $_ => 1 } @present;
	is(scalar(grep { $is_old{$_} } @remade), 0, 'the files from before a restart are not trusted');
	is_deeply(cache_files(), \@remade, 'and give way to new ones');

	sql("SELECT byway.drop_graph('small')");
	is_deeply(cache_files(), [], 'drop_graph removes them');
	return;
}

create_grid($node, 'small', 10);
create_grid($node, 'large', 500);

test_progress_and_cancel();
test_signals();
test_restart_and_drop();
test_failure();
test_burst();
SKIP:
{
	skip 'mappings cannot be seen without /proc', 1 unless -r '/proc/self/maps';
	test_cache_files();
}

workers_exit('no worker is left');
unlike(
	slurp_file($node->logfile),
	qr/WARNING|PANIC|terminated by signal/,
	'the server has logged no trouble');

done_testing();
