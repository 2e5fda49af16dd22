# What the tests of faults share. Each has one server, which start_server() makes the subject of
# all other functions here.
package Byway::Faults;

use strict;
use warnings;

use Byway::Test qw(load_helper_sql start_node);
use Exporter qw(import);
use List::Util qw(max);
use PostgreSQL::Test::Utils;
use Test::More;
use Time::HiRes qw(sleep time);

our @EXPORT_OK = qw(
  start_server sql attempt await await_value await_no_worker job_columns
  open_session ask send_query receive process_status watch_build
  install_gates close_gate await_held_worker
  cache_folder cache_files leftovers wrong_costs log_is_clean
);

my $node;

sub start_server
{
	my (@settings) = @_;
	$node = start_node('main', 'client_min_messages = warning', 'log_statement = none', @settings);
	return $node;
}

sub sql
{
	my ($query) = @_;
	return $node->safe_psql('postgres', $query);
}

# Returns what a query that may fail prints, followed by its messages with their SQLSTATEs.
sub attempt
{
	my ($query) = @_;
	my (undef, $output, $messages) = $node->psql('postgres', "\\set VERBOSITY verbose\n$query");
	return $output . $messages;
}

sub await
{
	my ($what, $condition) = @_;
	my $deadline = time + $PostgreSQL::Test::Utils::timeout_default;
	until ($condition->())
	{
		die "timed out waiting until $what" if time > $deadline;
		sleep 0.005;
	}
	return;
}

# Repeats a query until it returns a row.
sub await_value
{
	my ($query) = @_;
	my $value;
	await("\"$query\" returns something", sub { length($value = sql($query)) });
	return $value;
}

sub await_no_worker
{
	return await_value(
		"SELECT 1 FROM pg_stat_activity WHERE backend_type = 'byway worker' HAVING count(*) = 0");
}

# Reads the table, because the view byway.jobs would start workers.
sub job_columns
{
	my ($job, $columns) = @_;
	return sql("SELECT $columns FROM byway._job WHERE id = $job");
}

# A session that outlasts errors. Its backend is $session->{pid}.
sub open_session
{
	my $session = $node->background_psql('postgres', on_error_stop => 0);
	$session->set_query_timer_restart;
	$session->{pid} = $session->query_safe("\\set VERBOSITY verbose\nSELECT pg_backend_pid()");
	return $session;
}

# Like attempt(), in such a session.
sub ask
{
	my ($session, $query) = @_;
	my $answer = $session->query($query);
	$answer .= $session->{stderr};
	$session->{stderr} = '';
	return $answer;
}

# The two halves of ask().
sub send_query
{
	my ($session, $query) = @_;
	my $output = $session->query_until(qr/sent\n/, "\\echo sent\n$query;\n");

	# A quick query's own output may have come along.
	$session->{stdout} = $output =~ s/.*?sent\n//sr;
	return;
}

sub receive
{
	my ($session) = @_;
	return ask($session, '');
}

# The fields of /proc/PID/status, with sizes in kB. There are none if the process has gone.
sub process_status
{
	my ($pid) = @_;
	my $status = eval { slurp_file("/proc/$pid/status") } // '';
	return {$status =~ /^(\w+):\s*(\S+)/mg};
}

# Builds an index in a new session. Returns its error or '', and the most threads and the most
# additional private memory that the backend was seen to have.
sub watch_build
{
	my ($graph, $method, $settings) = @_;
	my $session = open_session();
	ask($session, "$settings; TABLE byway.indexes");
	my $before = process_status($session->{pid})->{RssAnon};
	my %build = (threads => 0, kilobytes => 0);

	send_query($session,
		"SELECT FROM byway.create_index('$graph', '$method', background => false);\n\\echo over\n");
	await(
		'the build ends',
		sub {
			my $status = process_status($session->{pid});
			$build{threads} = max($build{threads}, $status->{Threads});
			$build{kilobytes} = max($build{kilobytes}, $status->{RssAnon} - $before);
			$session->{run}->pump_nb;
			return $session->{stdout} =~ s/over\n//;
		});
	$build{error} = receive($session);
	$session->quit;
	return \%build;
}

sub install_gates
{
	load_helper_sql($node, 'gates.sql');
	return;
}

# Holds builds in a phase of gates.sql until the session that it returns quits.
sub close_gate
{
	my ($phase) = @_;
	my $session = open_session();
	$session->query_safe("SELECT pg_advisory_lock(hashtext('$phase'))");
	return $session;
}

sub await_held_worker
{
	return await_value(
		"SELECT pid FROM pg_stat_activity
		 WHERE backend_type = 'byway worker' AND wait_event = 'advisory'");
}

sub cache_folder
{
	my $database = sql('SELECT oid FROM pg_database WHERE datname = current_database()');
	return $node->data_dir . "/base/$database/pgsql_tmp_byway";
}

sub cache_files
{
	return glob cache_folder() . '/*';
}

# Names whatever belongs to no image or is left of a worker, once the workers have gone.
sub leftovers
{
	await_no_worker();
	my %is_part = map { $_ => 1 } split /\n/,
	  sql("SELECT replace(id::text, '-', '') FROM byway._part");
	my @files = grep { !/\.(\w+)$/ || !$is_part{$1} } cache_files();
	my @rows = split /\n/, sql(
		q{
		SELECT 'part ' || id FROM byway._part AS p
		WHERE NOT EXISTS (SELECT FROM byway._image WHERE p.id IN (id, topology));
		SELECT 'job ' || id FROM byway._job WHERE ended_at IS NULL OR pid IS NOT NULL;
	});
	return join "\n", @files, @rows;
}

# A query for how many of 20 costs among the first 100 vertices differ from Dijkstra's.
sub wrong_costs
{
	my ($graph, $method) = @_;
	return qq{
		SELECT count(*) FROM generate_series(0, 19) AS n
		WHERE byway.cost('$graph', n, 99 - 3 * n, '$method')
		      IS DISTINCT FROM byway.cost('$graph', n, 99 - 3 * n, 'dijkstra')};
}

sub log_is_clean
{
	my @trouble = slurp_file($node->logfile) =~ /^.*(?:WARNING|PANIC|terminated by signal).*$/mg;
	return is(join("\n", @trouble), '', 'the server has logged no trouble');
}

1;
