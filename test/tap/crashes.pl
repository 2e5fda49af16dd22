# A worker is cancelled, terminated or killed, or the server stops, in each phase of a build.

use strict;
use warnings;

use Byway::Faults qw(
  attempt await await_held_worker close_gate install_gates job_columns
  leftovers sql start_server wrong_costs
);
use Byway::Test qw(create_grid);
use PostgreSQL::Test::Utils;
use Test::More;

my @PHASES = qw(reading storing computing publishing);

my $node = start_server('restart_after_crash = on', 'byway.refresh_delay = 0');
my $kills = 0;

sub index_image
{
	return sql("SELECT id FROM byway._image WHERE method = 'ch'");
}

sub index_serves
{
	my ($image, $name) = @_;
	return is(index_image() . '|' . sql(wrong_costs('roads', 'ch')), "$image|0", $name);
}

# Returns a job, the session that holds it in this phase, and its worker.
sub hold_rebuild
{
	my ($phase) = @_;
	my $gate = close_gate($phase);
	my $job = sql("SELECT byway.reindex('roads')");
	return ($job, $gate, await_held_worker());
}

sub kill_worker
{
	my ($pid) = @_;
	my $offset = -s $node->logfile;
	kill 'KILL', $pid;
	$kills++;
	await('the server is back',
		sub { slurp_file($node->logfile, $offset) =~ /ready to accept connections/ });
	return;
}

sub test_stop
{
	my ($phase, $function) = @_;
	my $image = index_image();
	my ($job, $gate, $pid) = hold_rebuild($phase);

	sql("SELECT $function($pid)");
	is(leftovers(), '', "$function while $phase: nothing is left");
	is(job_columns($job, 'state'), 'cancelled', 'the job is cancelled');
	index_serves($image, 'the previous index serves');
	$gate->quit;
	return;
}

# It is no signal, so the worker finds out only when it goes on.
sub test_cancel_by_job
{
	my $image = index_image();
	my ($job, $gate) = hold_rebuild('reading');

	is(sql("SELECT byway.cancel($job)"), 't', 'byway.cancel while reading');
	$gate->quit;
	is(leftovers(), '', 'nothing is left');
	index_serves($image, 'the previous index serves');
	return;
}

sub test_outage
{
	my ($phase, $name, $outage, $attempts) = @_;
	my $image = index_image();
	my ($job, $gate, $pid) = hold_rebuild($phase);

	$outage->($pid);
	$gate->quit;

	$gate = close_gate('publishing');
	index_serves($image, "$name while $phase: the previous index serves");
	await_held_worker();
	$gate->quit;

	is(leftovers(), '', 'a query has started the job again, and nothing is left');
	is(job_columns($job, 'state, attempts'), "done|$attempts", "it is done in attempt $attempts");
	is(sql("SELECT count(*), count(*) FILTER (WHERE id = '$image') FROM byway._image"),
		'2|0', 'a new graph and a new index are all that is stored');
	is(sql("SELECT * FROM byway.verify('roads', 20)"), '', 'they are sound');
	return;
}

sub test_repeated_crashes
{
	my $image = index_image();
	my ($job, $gate, $pid) = hold_rebuild('publishing');

	for my $crash (1 .. 3)
	{
		kill_worker($pid);
		$gate->quit;
		$gate = close_gate('publishing');
		sql('TABLE byway.jobs');
		$pid = await_held_worker() if $crash < 3;
	}
	like(
		attempt("SELECT byway.wait('roads')"),
		qr/ERROR:  57P02: the job was cut off by a crash 3 times\nHINT: .*byway\.reindex/,
		'a job that keeps crashing fails with that reason');
	is(leftovers(), '', 'nothing is left of it');
	index_serves($image, 'the previous index serves');
	$gate->quit;

	sql('UPDATE grid SET cost = 1 WHERE id = 0');
	like(attempt("SELECT byway.wait('roads')"), qr/57P02/, 'it stays failed after a write');
	is(sql('SELECT max(job) FROM byway.jobs'), $job, 'which does not risk another crash');
	is(sql("SELECT byway.cost('roads', 0, 1)"), '1', 'answers are exact without it');

	sql("SELECT byway.reindex('roads'); SELECT byway.wait('roads')");
	sql("UPDATE grid SET cost = 2 WHERE id = 0; SELECT byway.wait('roads')");
	is(sql("SELECT byway.cost('roads', 0, 1, 'ch')"), '2', 'after reindex, refreshes are back');
	return;
}

install_gates();
create_grid($node, 'grid', 40);
sql(q{
	SELECT byway.drop_graph('grid');
	CREATE VIEW roads AS SELECT id, source, target, pass_gate('reading', cost) AS cost FROM grid;
	SELECT byway.create_graph('roads', 'roads', directed => false);
	SELECT byway.create_index('roads', background => false);
});

test_cancel_by_job();
for my $phase (@PHASES)
{
	test_stop($phase, $_) for qw(pg_cancel_backend pg_terminate_backend);
	test_outage($phase, 'SIGKILL', \&kill_worker, 2);
	test_outage($phase, 'a crash', sub { $node->stop('immediate'); $node->start }, 2);
	test_outage($phase, 'a restart', sub { $node->restart }, 1);
}
test_repeated_crashes();

is(scalar(() = slurp_file($node->logfile) =~ /PANIC|terminated by signal/g),
	$kills, 'no process has died but those that were killed');

done_testing();
