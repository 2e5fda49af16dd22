# Timeouts and other settings of a database or role do not stop workers, and only a crash is
# reported as one.

use strict;
use warnings;

use Byway::Faults qw(
  ask await await_no_worker await_value install_gates job_columns open_session sql start_server
);
use Byway::Test qw(create_grid);
use PostgreSQL::Test::Utils;
use Test::More;

my $node = start_server('byway.refresh_delay = 0');
my @timeouts = qw(statement_timeout lock_timeout idle_in_transaction_session_timeout
  idle_session_timeout);
push @timeouts, 'transaction_timeout' if $node->pg_version >= 17;

# These sessions begin before the settings do, and so are free of them.
my $session = open_session();
my $gate = open_session();

# The worker waits for a lock in the transaction that stores the graph, far beyond every timeout.
sub test_timeouts
{
	my ($subject) = @_;
	ask($session, "ALTER $subject SET $_ = '1ms'") for @timeouts;
	ask($gate, "SELECT pg_advisory_lock(hashtext('storing'))");
	ask($session, 'UPDATE grid SET cost = cost + 1 WHERE id = 0');
	my $overdue = q{
		SELECT count(*) FROM byway.jobs
		WHERE state = 'failed' OR state = 'running' AND started_at < now() - interval '0.3 s'
	};
	await('the job is overdue', sub { ask($session, $overdue) });
	ask($gate, 'SELECT pg_advisory_unlock_all()');

	is(ask($session, "SELECT byway.wait('grid')"),
		't', "a refresh outlasts the timeouts of $subject");
	is(ask($session, 'SELECT state, attempts FROM byway._job ORDER BY id DESC LIMIT 1'),
		'done|1', 'in its first attempt');
	ask($session, "ALTER $subject RESET ALL");
	await_no_worker();
	return;
}

sub failure_of_view
{
	my ($statement) = @_;
	sql(qq{
		CREATE OR REPLACE FUNCTION price(cost integer) RETURNS integer
		IMMUTABLE LANGUAGE plpgsql AS \$\$
		BEGIN
		    $statement;
		    RAISE 'no price';
		END
		\$\$;
	});
	my $job = sql("SELECT byway.reindex('priced')");
	await_value("SELECT 1 FROM byway.jobs WHERE job = $job AND ended_at IS NOT NULL");
	await_no_worker();
	return job_columns($job, 'state, attempts, error');
}

install_gates();
create_grid($node, 'grid', 10);
sql(q{
	SELECT byway.create_index('grid', background => false);
	CREATE FUNCTION price(cost integer) RETURNS integer IMMUTABLE LANGUAGE sql RETURN cost;
	CREATE VIEW priced AS SELECT id, source, target, price(cost) AS cost FROM grid;
	SELECT byway.create_graph('priced', 'priced', auto_refresh => false);
});

test_timeouts('DATABASE postgres');
test_timeouts('ROLE CURRENT_USER');

sql('ALTER DATABASE postgres SET exit_on_error = on');
is(failure_of_view('NULL'), 'failed|1|no price', 'exit_on_error does not hide the error of a job');
sql('ALTER DATABASE postgres RESET ALL');
is( failure_of_view("PERFORM set_config('exit_on_error', 'on', false)"),
	"failed|1|the job's worker was ended by a FATAL error",
	'a FATAL error is reported as what it is, and at once');
unlike(slurp_file($node->logfile), qr/crash|PANIC|terminated by signal/, 'nothing has crashed');
$_->quit for $session, $gate;

done_testing();
