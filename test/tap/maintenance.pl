# Maintenance of byway's own tables: beside a steady writer, during a wait, and under a standby.

use strict;
use warnings;

use Byway::Faults qw(
  ask await_held_worker await_value close_gate install_gates log_is_clean open_session
  receive send_query sql start_server
);
use Byway::Test qw(await_standbys finish_client start_client);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = start_server('wal_level = replica', 'max_wal_senders = 4', 'byway.refresh_delay = 20ms');

# The graph is a chain, so the cost along it is the sum of all costs.
my $IS_RIGHT = "SELECT byway.cost('chain', 0, 50) = sum(cost) FROM chain";

sub await_lock_wait
{
	my ($session) = @_;
	return await_value("SELECT 1 FROM pg_locks WHERE pid = $session->{pid} AND NOT granted");
}

sub test_beside_writer
{
	my ($name, $command, $rounds) = @_;
	sql('TRUNCATE finished');
	my $writer = start_client($node, 'CALL write_and_check()');

	my @failures = grep { !run_log($command) } 1 .. $rounds;
	sql('INSERT INTO finished DEFAULT VALUES');
	is(scalar @failures, 0, "$name succeeds beside a writer");
	is(finish_client($writer), '', 'whose every answer is right');
	is(sql("SELECT FROM byway.wait('chain'); $IS_RIGHT; SELECT * FROM byway.verify('chain')"),
		't', 'and so is the next index');
	is(sql("SELECT count(*) FROM byway._job WHERE state <> 'done'"), '0', 'no job has failed');
	return;
}

sub test_wait
{
	my ($waiter, $admin) = (open_session(), open_session());
	my $gate = close_gate('publishing');

	sql("SELECT byway.reindex('chain')");
	await_held_worker();
	send_query($waiter, "SELECT byway.wait('chain')");
	send_query($admin, 'VACUUM FULL byway._graph');
	await_lock_wait($admin);
	$gate->quit;
	is(receive($admin) . receive($waiter), 't', 'wait and VACUUM FULL both come to an end');

	ask($waiter, "BEGIN; $IS_RIGHT");
	$gate = close_gate('publishing');
	sql("SELECT byway.reindex('chain')");
	await_held_worker();
	send_query($admin, 'VACUUM FULL byway._change');
	await_lock_wait($admin);
	like(
		ask($waiter, "SELECT byway.wait('chain')"),
		qr/25001: cannot wait for graph "chain" in this transaction/,
		'a transaction that holds up VACUUM FULL, and so the worker, is told');
	$gate->quit;
	ask($waiter, 'ROLLBACK');
	is(receive($admin) . ask($waiter, "SELECT byway.wait('chain')"), 't', 'then both go on');
	$_->quit for $waiter, $admin;
	return;
}

# The primary knows nothing of the standby's snapshot, and rebuilds without the rows that it needs.
sub test_standby
{
	my ($standby, $command) = @_;
	my $replicate = sub {
		sql($_[0]);
		await_standbys($node, $standby);
	};

	# Pruning on the primary may cancel the session.  That is right too, but tells nothing.
	my $answer;
	for (1 .. 10)
	{
		$replicate->('UPDATE chain SET cost = cost + 1000 WHERE id = 1');
		my $session = $standby->background_psql('postgres');
		$session->query_safe('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM chain');
		$replicate->("SELECT byway.reindex('chain', background => false); $command");
		$answer = eval { $session->query_safe($IS_RIGHT) };
		next unless defined $answer;
		$session->quit;
		last;
	}
	is($answer, 't', "an old snapshot on a standby, after $command");
	is($standby->safe_psql('postgres', "SELECT method FROM byway.explain('chain', 0, 50)"),
		'cch', 'a new one has the index');
	return;
}

sub set_feedback
{
	my ($standby, $value) = @_;
	$standby->append_conf('postgresql.conf', "hot_standby_feedback = $value");
	$standby->restart;
	return await_value(
		"SELECT 1 FROM pg_stat_replication WHERE (backend_xmin IS NOT NULL) = '$value'");
}

install_gates();
sql(q{
	CREATE TABLE chain AS
	SELECT id, id - 1 AS source, id AS target, 1::float8 AS cost FROM generate_series(1, 50) AS id;
	CREATE TABLE finished ();
	SELECT byway.create_graph('chain', 'chain');
	SELECT byway.create_index('chain', 'cch', background => false);

	CREATE PROCEDURE write_and_check() LANGUAGE plpgsql AS $$
	BEGIN
	    FOR n IN 1..1000000 LOOP
	        UPDATE chain SET cost = n WHERE id = 1 + n % 50;
	        COMMIT;
	        ASSERT (SELECT byway.cost('chain', 0, 50) = sum(cost) FROM chain), 'a wrong cost';
	        COMMIT;
	        PERFORM pg_sleep(CASE n % 25 WHEN 0 THEN 0.05 ELSE 0.001 END);
	        EXIT WHEN EXISTS (TABLE finished);
	    END LOOP;
	END
	$$;
});

my $database = '--dbname=' . $node->connstr('postgres');
test_beside_writer('reindexdb --concurrently',
	['reindexdb', '--concurrently', '--schema=byway', $database], 10);
test_beside_writer('reindexdb', ['reindexdb', '--schema=byway', $database], 20);
test_beside_writer(
	'vacuumdb --full',
	['vacuumdb', '--full', $database, map { "--table=byway._$_" } qw(graph image chunk change job)],
	20);
test_wait();

sql(q{
	SELECT byway.alter_graph('chain', auto_refresh => false);
	ALTER TABLE byway._change SET (autovacuum_enabled = off);
	VACUUM FULL byway._change, byway._image, byway._chunk, byway._part, byway._job, chain;
	SELECT byway.reindex('chain', background => false);
});
$node->backup('start');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($node, 'start', has_streaming => 1);
$standby->append_conf('postgresql.conf', 'max_standby_streaming_delay = 0');
$standby->start;

# A concurrent rebuild always prunes system catalogs, but leaves old rows out even with feedback.
set_feedback($standby, 'on');
test_standby($standby, 'REINDEX TABLE CONCURRENTLY byway._change');
set_feedback($standby, 'off');
test_standby($standby, $_) for 'REINDEX TABLE byway._change', 'VACUUM FULL byway._change';
log_is_clean();

done_testing();
