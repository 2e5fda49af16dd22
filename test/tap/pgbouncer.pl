# Through PgBouncer in transaction mode, clients take turns in one backend and leave nothing in it.

use strict;
use warnings;

use Byway::Graphs qw(load_reference logged_no_trouble new_node);
use Byway::Test qw(write_temp_file);
use IPC::Run;
use PostgreSQL::Test::Utils;
use Test::More;
use Time::HiRes qw(usleep);

my ($program) = grep { -x } map { "$_/pgbouncer" } split(/:/, $ENV{PATH}), '/usr/sbin';
plan skip_all => 'PgBouncer is not installed' unless $program;

my $node = new_node('main');
load_reference($node, 'postgres');

# The pooler has only a socket, in a directory of its own.
my $folder = PostgreSQL::Test::Utils::tempdir_short();
my $user = $node->safe_psql('postgres', 'SELECT current_user');
my $users = write_temp_file('users', qq{"$user" ""\n});
my $server = sprintf 'host=%s port=%d dbname=postgres', $node->host, $node->port;
my $settings = write_temp_file('pgbouncer.ini', <<"END");
[databases]
one = $server pool_size=1
three = $server pool_size=3
[pgbouncer]
pool_mode = transaction
listen_addr =
listen_port = 6432
unix_socket_dir = $folder
auth_type = trust
auth_file = $users
END
my $pooler = IPC::Run::start([$program, $settings], '<', '/dev/null', '>&', "$folder/log");
END { local $?; $pooler->kill_kill if $pooler }

for (1 .. 10 * $PostgreSQL::Test::Utils::timeout_default)
{
	last if -S "$folder/.s.PGSQL.6432";
	usleep(100_000);
}

sub pool
{
	my ($name) = @_;
	return "host=$folder port=6432 dbname=$name";
}

sub test_turns
{
	my ($writer, $reader) =
	  map { $node->background_psql('postgres', extra_params => ['--dbname', pool('one')]) } 1, 2;
	my $pid = 'SELECT pg_backend_pid()';
	my $answer = "SELECT method, cost FROM byway.explain('g', 1, 4)";
	is($writer->query_safe($pid), $reader->query_safe($pid), 'two clients share a backend');

	$writer->query_safe(
		q{
		CREATE TABLE roads AS SELECT * FROM ring();
		SELECT byway.create_graph('g', 'roads', auto_refresh => false);
		SELECT byway.create_index('g', 'cch');
	});
	is($reader->query_safe("SELECT byway.wait('g'); $answer"),
		"t\ncch|30", "one waits for the other's index");

	for my $bulk_rows (1000, 0)
	{
		is( $writer->query_safe(
					"BEGIN; SET LOCAL byway.bulk_rows = $bulk_rows; UPDATE roads SET cost = 1;"
				  . "$answer; ROLLBACK"),
			'cch|1',
			"bulk_rows $bulk_rows: one sees its own changes");
		is($reader->query_safe($answer), 'cch|30', 'the other sees nothing of them');
	}

	$writer->query_safe("SELECT byway.cost('g', 1, 4, avoid => '{2}')");
	is($reader->query_safe($answer), 'cch|30', 'nor of an avoided edge');
	$writer->query_safe('UPDATE roads SET cost = 25 WHERE id = 5');
	is($reader->query_safe($answer), 'cch|25', 'but what is committed');

	is( $reader->query_safe(
			q{
			SELECT FROM byway.alter_graph('g', auto_refresh => true);
			SELECT byway.wait('g');
			SELECT count(*) FROM pg_locks WHERE pid = pg_backend_pid() AND locktype = 'advisory';
		}),
		"t\n0",
		'no lock outlasts a transaction');
	$_->quit for $writer, $reader;
	return;
}

# A wrong route is a division by zero, which ends pgbench.
sub test_crowd
{
	my $script = write_temp_file(
		'crowd.sql', q{
		\set id random(1, 5)
		\set cost random(1, 60)
		BEGIN;
		UPDATE roads SET cost = :cost WHERE id = :id;
		SELECT 1 / (check_routes('g', '{auto}') = 'all 16 pairs right')::integer;
		\if :cost % 2
			COMMIT;
		\else
			ROLLBACK;
		\endif
		SELECT 1 / (check_routes('g', '{auto}') = 'all 16 pairs right')::integer;
	});
	my @load = ('--client=12', '--transactions=20', '--protocol=extended', '--random-seed=1');
	command_checks_all(
		['pgbench', '--no-vacuum', @load, "--file=$script", pool('three')],
		0, [qr{actually processed: 240/240}],
		[], 'twelve clients write and route through three backends');
	return;
}

test_turns();
test_crowd();
logged_no_trouble($node);

done_testing();
