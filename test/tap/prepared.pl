# Prepared transactions that change edges, queue a job or build an index.

use strict;
use warnings;

use Byway::Faults qw(
  attempt await_value job_columns leftovers log_is_clean sql start_server wrong_costs
);
use Byway::Test qw(create_grid);
use Test::More;

my $node =
  start_server('max_prepared_transactions = 2', 'byway.refresh_delay = 0', 'byway.max_workers = 1');

# Edge 0 is the way from vertex 0 to 1, as long as it costs less than 200.
my $FIRST_COST = "SELECT byway.cost('roads', 0, 1)";

sub prepare
{
	my ($statements) = @_;
	return sql("BEGIN; $statements; PREPARE TRANSACTION 'work'");
}

sub crash
{
	$node->stop('immediate');
	$node->start;
	return;
}

sub test_write
{
	my ($name, $rows, $ending, $meanwhile) = @_;
	my $before = sql($FIRST_COST);
	my $after = $before - ($ending eq 'COMMIT' ? 1 : 0);

	prepare("UPDATE roads SET cost = cost - 1 WHERE $rows");
	$meanwhile->();
	is(sql($FIRST_COST), $before, "$name: a prepared write is not seen");
	is(sql("SELECT byway.reindex('roads'); SELECT byway.wait('roads')") =~ s/.*\n//sr,
		't', 'a rebuild does not wait for it');
	is(sql($FIRST_COST), $before, 'nor include it');

	sql("$ending PREPARED 'work'");
	is(sql($FIRST_COST), $after, "the answer is exact right after $ending PREPARED");
	await_value('SELECT 1 FROM byway._change HAVING count(*) = 0');
	is(sql("SELECT byway.cost('roads', 0, 1, 'ch')"), $after, 'the index follows');
	is(sql("SELECT * FROM byway.verify('roads', 20)"), '', 'all is sound');

	# A query that overlaps a refresh may leave the files of its images to the next build.
	sql("SELECT byway.reindex('roads'); SELECT byway.wait('roads')");
	is(leftovers(), '', 'nothing is left');
	return;
}

sub test_job
{
	my $create = "SELECT byway.create_index('roads', 'cch')";

	my $job = prepare($create);
	sql("ROLLBACK PREPARED 'work'");
	is(leftovers() . job_columns($job, 'state'), '', 'a job that is rolled back leaves nothing');

	$job = prepare($create);
	is(sql("SELECT byway.wait('roads')"), 't', 'wait is not held up by a prepared job');
	sql("COMMIT PREPARED 'work'");
	await_value("SELECT 1 FROM byway._job WHERE id = $job AND state = 'done'");
	is(sql(wrong_costs('roads', 'cch')), '0', 'it runs once committed, with no call to byway');

	$job = prepare("SELECT byway.reindex('roads', 'cch')");
	crash();
	sql("COMMIT PREPARED 'work'; SELECT byway.wait('roads')");
	is(job_columns($job, 'state'), 'done', 'a prepared job outlasts a crash');
	sql("SELECT byway.drop_index('roads', 'cch')");
	return;
}

sub test_build_in_place
{
	prepare("SELECT byway.create_index('roads', 'cch', background => false)");
	crash();
	like(attempt(wrong_costs('roads', 'cch')), qr/has no index/, 'a prepared index is not seen');
	is(sql(wrong_costs('roads', 'ch')), '0', 'nor in the way of queries');
	sql("COMMIT PREPARED 'work'");
	is(sql(wrong_costs('roads', 'cch')), '0', 'it serves once committed');
	is(leftovers(), '', 'nothing is left');
	return;
}

# A worker stands by for the commit, which may be days away.
sub test_only_worker
{
	prepare('UPDATE roads SET cost = 7 WHERE id = 0');
	await_value("SELECT pid FROM pg_stat_activity WHERE backend_type = 'byway worker'");
	sql("SELECT byway.create_index('other')");
	is(sql("SELECT byway.wait('other', '$PostgreSQL::Test::Utils::timeout_default s')"),
		't', 'a prepared transaction does not keep the only worker from other graphs');

	sql("COMMIT PREPARED 'work'; SELECT byway.wait('roads')");
	is(sql("SELECT byway.cost('roads', 0, 1, 'ch')"), '7', 'its own write is not forgotten');
	return;
}

create_grid($node, 'roads', 30);
create_grid($node, 'other', 10);
sql("SELECT byway.create_index('roads', background => false)");

for my $ending (qw(COMMIT ROLLBACK))
{
	test_write('one row', 'id = 0', $ending, sub { });
	test_write('a bulk change', 'true', $ending, sub { });
	test_write('after a crash', 'id = 0', $ending, \&crash);
}
test_job();
test_build_in_place();
test_only_worker();
log_is_clean();

done_testing();
