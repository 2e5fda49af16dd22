# Partitions as a server sees them: signals during METIS and among threads, and PostGIS geometry.

use strict;
use warnings;

use Byway::Faults qw(await await_value process_status sql start_server);
use IPC::Run;
use POSIX qw(SIGINT SIGTERM);
use PostgreSQL::Test::Utils;
use Test::More;
use Time::HiRes qw(sleep time);

# METIS is the first step of these builds, and trees would then take far longer than any test.
my $LONG_BUILD = '{"regions": 1024, "preprocessing": "trees"}';

my $node = start_server();

sub mask_has
{
	my ($mask, $signal) = @_;
	return hex(substr $mask, -8) & 1 << $signal - 1;
}

# The server blocks SIGTERM at times too, but then SIGINT along with it.
sub is_inside_metis
{
	my ($pid) = @_;
	my $blocked = process_status($pid)->{SigBlk};
	return mask_has($blocked, SIGTERM) && !mask_has($blocked, SIGINT);
}

# Stops the process inside METIS, so that all that follows finds it there on any machine.
sub freeze_inside_metis
{
	my ($pid) = @_;
	await('METIS runs', sub { is_inside_metis($pid) });
	sleep 0.02;
	kill 'STOP', $pid;
	await('the process stops', sub { process_status($pid)->{State} =~ /^T/ });
	ok(is_inside_metis($pid), 'the process is inside METIS');
	return;
}

# Starts a build in the background and returns its job and its worker.
sub start_worker
{
	sql("SELECT byway.drop_index('grid', 'arcflags', missing_ok => true)");
	my $job = sql("SELECT byway.create_index('grid', 'arcflags', '$LONG_BUILD')");
	return ($job, await_value("SELECT pid FROM byway.jobs WHERE job = $job"));
}

sub ends_cancelled
{
	my ($job, $pid, $name) = @_;
	await('the worker exits', sub { !kill 0, $pid });
	return is(sql("SELECT state, pid FROM byway.jobs WHERE job = $job"), 'cancelled|', $name);
}

# Starts a build in a backend, and returns the backend and a function that waits for its messages.
sub start_in_place
{
	my ($options) = @_;
	my $messages = '';
	my $script = qq{
		SET byway.build_threads = 4;
		SELECT byway.drop_index('grid', 'arcflags', missing_ok => true);
		SET application_name = builder;
		SELECT byway.create_index('grid', 'arcflags', '$options', background => false);
	};
	my $psql = IPC::Run::start(['psql', '--no-psqlrc', $node->connstr('postgres')],
		\$script, \my $output, \$messages);
	$psql->pump while length $script;

	my $pid = await_value("SELECT pid FROM pg_stat_activity WHERE application_name = 'builder'");
	my $finish = sub {
		$psql->finish;
		await('the backend exits', sub { !kill 0, $pid });
		return $messages;
	};
	return ($pid, $finish);
}

# One worker after another, each of which gets one or two requests to stop.
sub test_workers_inside_metis
{
	my @rounds = (
		['byway.cancel(job)'],
		['pg_cancel_backend(pid)'],
		['pg_terminate_backend(pid)'],
		['pg_terminate_backend(pid)', 'pg_terminate_backend(pid)'],
		['pg_cancel_backend(pid)', 'pg_cancel_backend(pid)'],
		['pg_cancel_backend(pid)', 'pg_terminate_backend(pid)']);

	for my $calls (@rounds)
	{
		my ($job, $pid) = start_worker();
		for my $call (@$calls)
		{
			# It runs in between, or two signals would arrive as one.
			freeze_inside_metis($pid);
			sql("SELECT $call FROM byway.jobs WHERE job = $job");
			kill 'CONT', $pid;
		}
		ends_cancelled($job, $pid, join(', then ', @$calls) . ' ends the job');
	}
	return;
}

# METIS leaves a handler that serves only once, after which SIGTERM would kill the process.
sub test_repeated_termination
{
	my ($job, $pid) = start_worker();
	await('METIS runs', sub { is_inside_metis($pid) });
	my $deadline = time + $PostgreSQL::Test::Utils::timeout_default;
	1 while kill('TERM', $pid) && time < $deadline;
	ends_cancelled($job, $pid, 'so does SIGTERM without pause, from METIS until the exit');
	return;
}

sub test_backends
{
	my ($pid, $finish) = start_in_place($LONG_BUILD);
	freeze_inside_metis($pid);
	sql("SELECT pg_terminate_backend($pid)");
	kill 'CONT', $pid;
	like($finish->(), qr/FATAL:  terminating connection/, 'a backend is terminated inside METIS');

	my %message_after = (
		pg_cancel_backend => qr/ERROR:  canceling statement/,
		pg_terminate_backend => qr/FATAL:  terminating connection/);
	for my $function (sort keys %message_after)
	{
		($pid, $finish) = start_in_place('{"regions": 16, "preprocessing": "trees"}');
		await('all threads run', sub { process_status($pid)->{Threads} == 4 });
		sql("SELECT $function($pid)");
		like($finish->(), $message_after{$function}, "$function stops a build on four threads");
	}
	is(sql("SELECT count(*) FROM byway.indexes WHERE graph = 'grid'"), '0', 'they leave no index');
	return;
}

# Vertex 10 * y + x lies at (x, y), and a 2 x 2 grid must find the quarters of 4 x 4 vertices.
sub test_geometry
{
	sql(q{
		CREATE SCHEMA "Our GIS";
		CREATE EXTENSION postgis SCHEMA "Our GIS";
		CREATE TABLE streets AS
		SELECT row_number() OVER () AS id, 10 * y + x AS source, 10 * (y + dy) + x + dx AS target,
		       1 AS cost, format('%s %s', x, y) AS a, format('%s %s', x + dx, y + dy) AS b
		FROM generate_series(0, 3) AS x, generate_series(0, 3) AS y,
		     (VALUES (1, 0), (0, 1)) AS step (dx, dy)
		WHERE x + dx <= 3 AND y + dy <= 3;
	});

	# The points on the way are far off, and would show if they were taken for an end.
	my %shapes = (
		line => q{format('LINESTRING(%s, -99 -99, %s)', a, b)},
		multi => q{format('MULTILINESTRING((%s, -99 -99), (-88 -88, %s))', a, b)},
		gappy => q{CASE source WHEN 11 THEN NULL WHEN 12 THEN 'LINESTRING EMPTY'
		                       WHEN 21 THEN 'MULTILINESTRING EMPTY'
		                       ELSE format('LINESTRING(%s, %s)', a, b) END});

	for my $name (sort keys %shapes)
	{
		sql(qq{
			CREATE TABLE $name AS
			SELECT id, source, target, cost, ($shapes{$name})::"Our GIS".geometry AS way FROM streets;
			SELECT byway.create_graph('$name', '$name', directed => false);
			SELECT byway.create_index('$name', 'arcflags', '{"partition": "grid", "regions": 4}');
			SELECT byway.create_index('$name', 'chase', '{"partition": "kdtree", "regions": 4}',
			                          background => false);
			SELECT byway.wait('$name');
		});
		for my $method (qw(arcflags chase))
		{
			is( sql(qq{
					SELECT array_agg(node ORDER BY node) FROM byway.regions('$name', '$method')
					GROUP BY region ORDER BY 1
				}),
				"{0,1,10,11}\n{2,3,12,13}\n{20,21,30,31}\n{22,23,32,33}",
				"$name: $method has its regions from the geometry");
		}
		is(sql("SELECT * FROM byway.verify('$name')"), '', "$name: the indexes are sound");
	}

	sql('CREATE ROLE mapper; GRANT SELECT (id, source, target, cost) ON line TO mapper');
	my (undef, undef, $messages) =
	  $node->psql('postgres', "SET ROLE mapper; SELECT byway.regions('line')");
	like($messages, qr/permission denied/, 'such regions take the right to read the geometry');
	return;
}

SKIP:
{
	skip 'signal masks cannot be seen without /proc', 1 unless -r '/proc/self/status';
	sql(q{
		CREATE TABLE grid AS
		SELECT 2 * v + down AS id, v AS source, v + CASE down WHEN 1 THEN 300 ELSE 1 END AS target,
		       100 + hashint4(2 * v + down) % 50 AS cost
		FROM generate_series(0, 300 * 300 - 1) AS v, generate_series(0, 1) AS down
		WHERE CASE down WHEN 1 THEN v / 300 ELSE v % 300 END < 299;
		SELECT byway.create_graph('grid', 'grid', directed => false);
	});
	test_workers_inside_metis();
	test_repeated_termination();
	test_backends();
}

SKIP:
{
	skip 'PostGIS is not installed', 1
	  unless sql("SELECT count(*) FROM pg_available_extensions WHERE name = 'postgis'");
	test_geometry();
}

unlike(
	slurp_file($node->logfile),
	qr/WARNING|PANIC|terminated by signal|reinitializing/,
	'the server has run throughout');

done_testing();
