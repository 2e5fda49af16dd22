# Refreshes under a stream of writes: their pace, the size of the log, and cch beside slow builds.
# A busy machine only makes things take longer, so no test has an upper bound on a time.

use strict;
use warnings;

use Byway::Test qw(create_grid finish_client start_client start_node);
use PostgreSQL::Test::Utils;
use Test::More;

# The most entries that are kept for an index that lags behind, and one bulk entry
my $LONGEST_LOG = 20001;

# Takes minutes on a grid of side 200 and seconds on one of 100, on threads that outlast a refresh.
my $SLOW_INDEX = q{'arcflags', '{"regions": 1000, "preprocessing": "trees"}'};

my $node = start_node(
	'main',
	'byway.refresh_delay = 10ms',
	'byway.refresh_wal_rate = 1GB',
	'byway.build_threads = 2',
	'client_min_messages = warning');

sub sql
{
	my ($query) = @_;
	return $node->safe_psql('postgres', $query);
}

sub eventually
{
	my ($condition, $name) = @_;
	return ok($node->poll_query_until('postgres', "SELECT $condition"), $name);
}

sub create_grid_with_cch
{
	my ($side) = @_;
	create_grid($node, 'grid', $side);
	sql("SELECT byway.create_index('grid', 'cch', background => false)");
	return;
}

sub drop_grid
{
	sql('DROP TABLE grid');
	eventually("NOT EXISTS (SELECT FROM pg_stat_activity WHERE backend_type = 'byway worker')",
		'the worker exits');
	return;
}

# Runs some code while a client commits one update after another, with this pause in seconds.
sub during_stream
{
	my ($pause, $code) = @_;
	sql('CREATE TABLE finished (); CREATE INDEX ON grid (id)');
	my $client = start_client(
		$node, qq{
		DO \$\$ BEGIN
			WHILE NOT EXISTS (TABLE finished) LOOP
				UPDATE grid SET cost = cost + 1 WHERE id = 0;
				COMMIT;
				PERFORM pg_sleep($pause);
			END LOOP;
		END \$\$
	});
	$code->();
	sql('INSERT INTO finished DEFAULT VALUES');
	is(finish_client($client), '', 'the writer meets no error');
	sql('DROP TABLE finished');
	return;
}

# Logs twice as many rows as are ever kept, in transactions too small for a bulk entry.
sub write_many_rows
{
	sql("UPDATE grid SET cost = cost + 1 WHERE id BETWEEN 0 AND 899;\n" x 50);
	return;
}

sub cch_catches_up
{
	my ($name) = @_;
	eventually("state = 'ready' FROM byway.indexes WHERE method = 'cch'", "$name: cch catches up");
	is( sql(q{
			SELECT method, cost = byway.cost('grid', 0, 399, 'dijkstra')
			FROM byway.explain('grid', 0, 399)
		}),
		'cch|t',
		"$name: cch answers");
	return;
}

sub log_length
{
	return sql('SELECT pending_changes FROM byway.graphs');
}

sub job_state
{
	my ($job) = @_;
	return sql("SELECT state FROM byway.jobs WHERE job = $job");
}

sub test_stream
{
	create_grid_with_cch(30);
	during_stream(
		0.002,
		sub {
			eventually(
				"count(*) >= 3 FROM byway.jobs WHERE state = 'done' AND job > 1",
				'a table that never rests is refreshed again and again');
			my $newest = sql('SELECT txid_current()');
			eventually("NOT EXISTS (SELECT FROM byway._change WHERE xid < $newest)",
				'old entries leave the log meanwhile');
		});
	cch_catches_up('after a stream');
	is(log_length(), '0', 'the log is empty then');
	drop_grid();
	return;
}

sub test_wal_rate
{
	create_grid_with_cch(30);

	# A refresh stores no more than the graph.  At this rate that buys a pause of a second or more.
	my $kilobytes = sql('SELECT bytes / 1024 FROM byway.graphs');
	sql("ALTER DATABASE postgres SET byway.refresh_wal_rate = $kilobytes");
	during_stream(
		0.01,
		sub {
			eventually("count(*) >= 3 FROM byway._job WHERE automatic AND state = 'done'",
				'paced refreshes happen');
		});
	cmp_ok(
		sql(q{
			SELECT extract(epoch FROM min(pause))
			FROM (SELECT started_at - lag(ended_at) OVER (ORDER BY id)
			      FROM byway._job WHERE automatic) AS pauses (pause)
		}),
		'>=',
		0.99,
		'byway.refresh_wal_rate spaces them out');
	cch_catches_up('after paced refreshes');

	# Now the pause would be longer than this test may wait.
	sql('ALTER DATABASE postgres SET byway.refresh_wal_rate = 1');
	eventually("NOT EXISTS (SELECT FROM pg_stat_activity WHERE backend_type = 'byway worker')",
		'the next worker will take a new rate');
	sql('UPDATE grid SET cost = cost + 1 WHERE id = 0; SELECT pg_sleep(0.3)');
	is(sql('SELECT state FROM byway.indexes'), 'stale', 'a low rate puts a refresh off');
	is(sql("SELECT byway.wait('grid', '1 min')"), 't', 'wait does not sit out the pause');

	sql('ALTER DATABASE postgres RESET byway.refresh_wal_rate');
	drop_grid();
	return;
}

sub test_no_starving
{
	create_grid_with_cch(100);
	during_stream(
		0,
		sub {
			eventually('EXISTS (SELECT FROM byway._job WHERE automatic)', 'cch is being refreshed');
			is( sql("SELECT FROM byway.create_index('grid', 'ch'); SELECT byway.wait('grid', '30 s')"
				),
				't',
				'refreshes of cch leave room for another index');
		});
	drop_grid();
	return;
}

sub test_slow_job_publishes
{
	create_grid_with_cch(100);
	my $job = sql("SELECT byway.create_index('grid', $SLOW_INDEX)");
	sql(qq{
		DO \$\$ BEGIN
			WHILE (SELECT stored_graph IS NULL AND ended_at IS NULL FROM byway._job WHERE id = $job) LOOP
				PERFORM pg_sleep(0.005);
			END LOOP;
			UPDATE grid SET cost = 1 WHERE id = 0;
		END \$\$
	});
	eventually("ended_at IS NOT NULL FROM byway.jobs WHERE job = $job", 'a slow job ends');
	is( sql(qq{
			SELECT quick.state, slow.state, slow.attempts
			FROM byway._job AS quick, byway._job AS slow
			WHERE quick.method = 'cch' AND slow.id = $job
			  AND quick.started_at > slow.started_at AND quick.ended_at < slow.ended_at
		}),
		'done|done|1',
		'a refresh of cch has come and gone in the middle of it');

	sql("SELECT byway.alter_graph('grid', when_stale => 'allow')");
	is(sql("SELECT byway.cost('grid', 0, 399, 'arcflags') > 0"), 't', 'its index answers');
	is(sql("SELECT * FROM byway.verify('grid', 100)"), '', 'both are sound');
	drop_grid();
	return;
}

sub test_slow_job_pins_log
{
	create_grid_with_cch(200);
	my $job = sql("SELECT byway.create_index('grid', $SLOW_INDEX)");
	eventually("stored_graph IS NOT NULL FROM byway._job WHERE id = $job", 'a long build starts');

	write_many_rows();
	cch_catches_up('beside a long build');
	is(job_state($job), 'running', 'that is still running');
	cmp_ok(log_length(), '<=', $LONGEST_LOG, 'the log that it holds on to is bounded');
	is(sql("SELECT count(*) FROM byway._image WHERE method = ''"),
		'2', 'its graph is kept, and the newest');

	during_stream(
		0.002,
		sub {
			eventually("count(*) > 0 FROM byway.jobs WHERE method = 'cch' AND state = 'running'",
				'both jobs run');
			sql("SELECT byway.drop_graph('grid')");
		});
	drop_grid();
	is( sql(q{
			SELECT (SELECT count(*) FROM byway._part), (SELECT count(*) FROM byway._chunk),
			       (SELECT count(*) FROM byway._change), (SELECT count(*) FROM byway._job)
		}),
		'0|0|0|0',
		'dropping the graph meanwhile leaves nothing behind');
	return;
}

sub test_failed_index_pins_log
{
	create_grid($node, 'grid', 30);
	sql(q{
		SELECT byway.drop_graph('grid');
		ALTER TABLE grid ADD x1 real DEFAULT 0, ADD y1 real DEFAULT 0,
		                 ADD x2 real DEFAULT 1, ADD y2 real DEFAULT 1;
		SELECT byway.create_graph('grid', 'grid', directed => false);
		SELECT byway.create_index('grid', 'cch', background => false);
		SELECT byway.create_index('grid', 'arcflags', '{"partition": "grid"}', background => false);
		UPDATE grid SET x1 = NULL, y1 = NULL, x2 = NULL, y2 = NULL;
		UPDATE grid SET cost = 1 WHERE id = 0;
	});
	my $has_failed = "state = 'failed' FROM byway.indexes WHERE method = 'arcflags'";
	eventually($has_failed, 'an index fails for want of coordinates');

	write_many_rows();
	cch_catches_up('beside a failed index');
	eventually($has_failed, 'that still fails');
	cmp_ok(log_length(), '<=', $LONGEST_LOG, 'the log that it holds on to is bounded');

	sql("SELECT byway.drop_index('grid', 'arcflags')");
	is(log_length(), '0', 'dropping it frees the log');
	drop_grid();
	return;
}

test_stream();
test_wal_rate();
test_no_starving();
test_slow_job_publishes();
test_slow_job_pins_log();
test_failed_index_pins_log();

unlike(
	slurp_file($node->logfile),
	qr/WARNING|PANIC|terminated by signal|exited with exit code 1/,
	'the server has logged no trouble');

done_testing();
