# Cancel and statement_timeout stop every query function and every build, and the session goes on.
# How soon they do is measured by "bench/run interrupts".

use strict;
use warnings;

use Byway::Faults qw(
  ask await_held_worker await_value close_gate install_gates job_columns leftovers log_is_clean
  open_session receive send_query sql start_server wrong_costs
);
use Byway::Test qw(all_methods create_grid index_methods load_helper_sql);
use Test::More;

my $SIDE = 60;

my $node = start_server('jit = off');
my $session = open_session();

# The statement does not end by itself. The check must give the same afterwards as before.
sub test_statement
{
	my ($name, $statement, $check) = @_;
	my $expected = sql($check);

	like(
		ask($session, "BEGIN; SET LOCAL statement_timeout = 30; $statement; ROLLBACK") . "\n"
		  . ask($session, $check),
		qr/ERROR:  57014: canceling statement due to statement timeout.*\n\Q$expected\E\z/s,
		"statement_timeout stops $name");

	send_query($session, "/* endless */ $statement");
	await_value(
		"SELECT pg_cancel_backend(pid) FROM pg_stat_activity
		 WHERE pid = $session->{pid} AND query ~ 'endless' AND query_start < now() - '20 ms'::interval"
	);
	like(
		receive($session) . "\n" . ask($session, $check),
		qr/ERROR:  57014: canceling statement due to user request.*\n\Q$expected\E\z/s,
		"a cancel stops $name");
	return;
}

sub test_call
{
	my ($name, $query) = @_;
	my $calls = "SELECT sum(($query)) FROM (SELECT generate_series(1, LAST) AS n) AS numbers";
	return test_statement($name, $calls =~ s/LAST/100000000/r, $calls =~ s/LAST/3/r);
}

sub test_functions
{
	my ($method, $names) = @_;
	my $calls = sql("SELECT * FROM calls('roads', $SIDE * $SIDE, '$method') WHERE name ~ '$names'");
	for my $call (split /\n/, $calls)
	{
		my ($name, $query) = split /\|/, $call;
		test_call("$name by $method", $query);
	}
	return;
}

sub endless
{
	my ($statements) = @_;
	return "DO \$\$ BEGIN LOOP $statements; END LOOP; END \$\$";
}

sub test_builds
{
	my ($method) = @_;
	test_statement(
		"a build of $method in place",
		endless("PERFORM byway.reindex('roads', '$method', background => false)"),
		wrong_costs('roads', $method));

	for my $call ('pg_cancel_backend(pid)', 'pg_terminate_backend(pid)')
	{
		my $gate = close_gate('computing');
		my $job = sql("SELECT byway.reindex('roads', '$method')");
		await_held_worker();
		job_columns($job, $call);
		is(leftovers() . job_columns($job, 'state'), 'cancelled', "$call stops a job for $method");
		$gate->quit;
	}
	return;
}

install_gates();
load_helper_sql($node, 'calls.sql');
create_grid($node, 'roads', $SIDE);
sql("SELECT byway.alter_graph('roads', auto_refresh => false)");
sql("SELECT byway.create_index('roads', '$_', background => false)") for index_methods();

is( sql('TABLE uncalled ORDER BY 1'),
	"components\ninspect\nregions",
	'no query function is forgotten');
test_functions($_, '.') for qw(dijkstra auto);
test_functions($_, '^route$') for grep { !/^(dijkstra|auto)$/ } all_methods();
test_call('regions', "SELECT sum(region + n) FROM byway.regions('roads' || left('', n))");
test_call('components', "SELECT sum(size + n) FROM byway.components('roads' || left('', n))");
test_call('inspect', "SELECT count(*) + n FROM byway.inspect('roads' || left('', n))");
test_call('avoid', "SELECT byway.cost('roads', 0, 3000, avoid => ARRAY[n])");
test_statement(
	'a long tour',
	"SELECT count(*) FROM byway.tour('roads', ARRAY(SELECT generate_series(0, 3000)))",
	wrong_costs('roads', 'auto'));
test_statement('verify', "SELECT byway.verify('roads', 100000000)", wrong_costs('roads', 'auto'));

for my $rows ('id < 50', 'true')
{
	test_statement(
		"a query with changes pending where $rows",
		endless("UPDATE roads SET cost = cost + 1 WHERE $rows; PERFORM byway.cost('roads', 0, 99)"),
		"BEGIN; UPDATE roads SET cost = 1 WHERE $rows; SELECT byway.cost('roads', 0, 99); ROLLBACK"
	);
}
test_statement(
	'create_graph',
	endless("PERFORM byway.create_graph('twin', 'roads'), byway.drop_graph('twin')"),
	'SELECT graph FROM byway.graphs');
test_builds($_) for index_methods();

$session->quit;
log_is_clean();

done_testing();
