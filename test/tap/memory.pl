# Running out of memory is an error, wherever it happens, and workers share what there is.

use strict;
use warnings;

use Byway::Faults qw(
  ask await_held_worker await_no_worker await_value close_gate install_gates job_columns leftovers
  log_is_clean open_session process_status sql start_server wrong_costs
);
use Byway::Test qw(create_grid);
use PostgreSQL::Test::Utils;
use Test::More;

my $node = start_server('jit = off');

# The locks of src/pg/jobs/budget.c. Number 64 is for gathering the others.
my $SHARES = "FROM pg_locks WHERE locktype = 'advisory' AND database = 0 AND classid = 7";

# Runs a statement in a backend whose address space may grow by so many kilobytes. Returns its error.
sub with_room
{
	my ($kilobytes, $statement) = @_;
	my $session = open_session();
	ask($session, "SELECT byway.cost('grid', 0, 1, 'dijkstra')");
	my $limit = 1024 * (process_status($session->{pid})->{VmSize} + $kilobytes);

	system_or_bail('prlimit', "--pid=$session->{pid}", "--as=$limit:");
	my $answer = ask($session, "BEGIN \\; $statement");
	system_or_bail('prlimit', "--pid=$session->{pid}", '--as=unlimited:');
	ask($session, 'ROLLBACK');
	$answer = 'the session is broken' if ask($session, wrong_costs('grid', 'auto')) ne '0';
	$session->quit;
	return $answer;
}

# With ever more room, until it is enough.
sub test_address_space
{
	my ($name, $statement, $step) = @_;
	my ($failures, $answer) = (0);

	$failures++
	  while ($answer = with_room($step * ($failures + 1), $statement)) =~
	  /ERROR:  53200: (?:out of memory|could not map)/;
	is($answer, '', "$name: \"out of memory\" $failures times, and then success");
	cmp_ok($failures, '>', 2, 'which took several tries');
	return;
}

sub build
{
	my ($method, $options) = @_;
	$options //= '{}';
	return "SELECT FROM byway.create_index('grid', '$method', '$options', background => false)";
}

sub set_total
{
	my ($megabytes) = @_;
	$node->append_conf('postgresql.conf', "byway.total_build_memory = ${megabytes}MB");
	$node->restart;
	return;
}

# Returns the session that holds the job at its end, the worker and the job.
sub hold_build
{
	my ($call) = @_;
	my $gate = close_gate('publishing');
	my $job = sql("SELECT $call");
	return ($gate, await_held_worker(), $job);
}

# The first job is held with its index in memory, which leaves too little for the second.
sub test_budget
{
	create_grid($node, $_, 100) for qw(first second);
	create_grid($node, 'tiny', 3);

	# With this total, each share is a megabyte.
	set_total(64);
	my ($gate, $pid) = hold_build("byway.create_index('first')");
	my $total = int(1.5 * sql("SELECT count(*) $SHARES AND pid = $pid"));
	$gate->quit;
	await_no_worker();

	set_total($total);
	($gate, $pid, my @jobs) = hold_build("byway.reindex('first')");
	cmp_ok(sql("SELECT count(*) $SHARES AND pid = $pid"),
		'>', 32, 'a job has over half of the total');

	push @jobs, sql("SELECT byway.create_index('second')");
	await_value("SELECT 1 $SHARES AND objid = 64 AND pid <> $pid");
	is(job_columns($jobs[1], 'state, attempts'), 'queued|0', 'another like it gives up, and waits');

	push @jobs, sql("SELECT byway.create_index('tiny', 'acyclic')");
	await_value("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'advisory' HAVING count(*) = 2");
	is(job_columns($jobs[2], 'state'), 'running', 'a very small one does not');

	my $locker = open_session();
	ask($locker, 'BEGIN; LOCK TABLE second');
	$gate->quit;
	await_value("SELECT 1 FROM byway._job WHERE id = $jobs[1] AND state = 'running'");
	ok( await_value("SELECT 1 WHERE NOT EXISTS (SELECT $SHARES)"),
		'a job that waits for its table holds no share');
	$locker->quit;
	is( sql("SELECT bool_and(byway.wait(graph)) FROM unnest('{first, second, tiny}'::text[]) AS graph"
		),
		't',
		'all get their turn');
	is(job_columns($_, 'state, attempts'), 'done|1', 'and none counts as tried twice') for @jobs;
	is(sql(wrong_costs('second', 'ch')) . leftovers(),
		'0', 'the index is right, and nothing is left');

	sql("SELECT byway.create_index('grid', 'cch')");
	like(
		($node->psql('postgres', "SELECT byway.wait('grid')"))[2],
		qr/more memory than byway.build_memory allows.*The limit is ${\($total * 1024)} kB/s,
		'one job alone gets no more than the total');
	return;
}

install_gates();
create_grid($node, 'grid', 200);
SKIP:
{
	skip 'it takes /proc and prlimit', 1
	  unless -r '/proc/self/status' && run_log(['prlimit', '--as']);
	test_address_space('cch', build('cch'), 2500);
	test_address_space('ch', build('ch'), 3000);
	test_address_space('multilevel', build('multilevel'), 3000);
	test_address_space('arcflags', build('arcflags', '{"regions": 4}'), 3000);
	test_address_space('reading the table',
		"UPDATE grid SET cost = cost + 1 \\; SELECT FROM byway.cost('grid', 0, 99)", 2000);
}
test_budget();
log_is_clean();

done_testing();
