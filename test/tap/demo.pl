# scripts/demo from end to end: it shows a route, keeps to itself, and leaves nothing behind.

use strict;
use warnings;

use Byway::Test qw(run_script script_path write_temp_file);
use IO::Compress::Gzip qw(gzip);
use IPC::Run;
use PostgreSQL::Test::Utils;
use Test::More;

my $temp = PostgreSQL::Test::Utils::tempdir();
local $ENV{TMPDIR} = $temp;

# Were the demo to heed any of these, it would fail.
local $ENV{PGHOST} = "$temp/nowhere";
local $ENV{PGSERVICE} = 'missing';
local $ENV{PGOPTIONS} = '-c default_transaction_read_only=on';
local $ENV{PSQLRC} = write_temp_file('psqlrc', "SET default_transaction_read_only = on;\n");

sub leftovers
{
	return join ' ', glob "$temp/*";
}

# A process that has exited has no executable, even while nobody has collected its status.
sub exits_soon
{
	my ($pid) = @_;
	for (1 .. $PostgreSQL::Test::Utils::timeout_default)
	{
		return 1 unless -e "/proc/$pid/exe";
		sleep 1;
	}
	return 0;
}

my ($status, $stdout, $stderr) = run_script(['demo', '--help']);
is($status, 0, '--help succeeds');
like($stdout, qr/\AUsage: scripts\/demo .*--psql/s, '--help prints the usage');

($status, undef, $stderr) = run_script(['demo', '--bogus']);
is($status, 2, 'an unknown option fails');
like($stderr, qr/unknown option "--bogus"/, 'an unknown option is named');

($status, undef, $stderr) = run_script(['demo', write_temp_file('bad.gr', "a 1 2 3\na 1 2\n")]);
is($status, 1, 'a bad file fails');
like($stderr, qr/bad\.gr:2: expected [^\n]*\n\z/, 'the last word is the line at fault');
is(leftovers(), '', 'a failure leaves no files');

($status, $stdout, $stderr) = run_script(['demo']);
is($status, 0, 'the generated network works') or diag $stderr;
like($stdout, qr/\| ch +\| ready /, 'the index is built');
like($stdout, qr/agg_cost.*^Time: [0-9.]+ ms/ms, 'a route is shown and timed');
like(
	$stdout,
	qr/dijkstra +\| +([1-9][0-9]*) .*bidirectional +\| +\1 .*ch +\| +\1 /s,
	'the methods agree on its cost');
is(leftovers(), '', 'success leaves no files');

my $coordinates = write_temp_file('my town.co', "v 0 10 11\nv 1 20 21\nv 2 30 31\n");
my $graph = $coordinates =~ s/co\z/gr.gz/r;
gzip(\"a 0 1 5\r\na 1 2 7\r\na 0 2 20\r\n", $graph) or die "could not write $graph";

($status, $stdout, $stderr) = run_script(
	['demo', '--psql', $graph], q{
	SELECT 'cost=' || byway.cost('roads', 0, 2), 'x2=' || x2 FROM edges WHERE id = 3;
	SELECT format('listen=%L', current_setting('listen_addresses'));
});
is($status, 0, "a user's file works") or diag $stderr;
like($stdout, qr/cost=12 /, '--psql runs queries on the graph');
like($stdout, qr/x2=30\b/, 'coordinates beside the graph are loaded');
like($stdout, qr/listen=''/, 'the server does not listen on TCP');

# A terminal sends Ctrl-C to a whole process group, so the demo gets one of its own.
my $output = '';
my $demo = IPC::Run::start(['setsid', 'env', '--default-signal=INT', script_path('demo')],
	\'', '>&', \$output, IPC::Run::timeout($PostgreSQL::Test::Utils::timeout_default));
$demo->pump until $output =~ /CREATE EXTENSION/;
my ($server) = slurp_file(glob "$temp/*/server/demo/data/postmaster.pid") =~ /\A([0-9]+)/;
kill '-INT', $demo->{KIDS}[0]{PID};
$demo->finish;

is($demo->full_result(0) >> 8, 130, 'Ctrl-C ends the demo');
is(leftovers(), '', 'Ctrl-C leaves no files');
ok(exits_soon($server), 'Ctrl-C stops the server');

done_testing();
