# A million queries in one backend, with errors, pending changes and refreshes, do not grow it.

use strict;
use warnings;

use Byway::Faults qw(leftovers log_is_clean open_session sql start_server);
use Byway::Test qw(all_methods create_grid index_methods load_helper_sql);
use Test::More;

plan skip_all => 'memory cannot be seen without /proc' unless -r '/proc/self/status';

my $QUERIES = 1_000_000;

# The smallest chunk of memory, lost in one of 50 queries, would come to more. So would a file left
# open by each refresh; the server opens a few of its own as its tables grow.
my %ALLOWANCE = (contexts => 128 << 10, private => 512 << 10, mappings => 0, descriptors => 20);

my $node = start_server('jit = off', 'byway.bulk_rows = 20');
my $session = open_session();
my $methods = '{' . join(',', all_methods()) . '}';

sub run
{
	my ($query) = @_;
	return $session->query_safe($query);
}

sub has_not_grown
{
	my ($name, $before, $after) = @_;
	my @measures = qw(contexts private mappings descriptors);
	my (%before, %after);
	@before{@measures} = $before =~ /\d+/g;
	@after{@measures} = $after =~ /\d+/g;
	note "from $before to $after";
	cmp_ok($after{$_} - $before{$_}, '<=', $ALLOWANCE{$_}, "$name: $_") for @measures;
	return;
}

# What a statement keeps until its end would not show between statements.
sub test_one_statement
{
	my ($name, $query) = @_;
	my @samples = split /\n/, run(
		qq{
		SELECT sample FROM (
			SELECT CASE WHEN ($query) IS DISTINCT FROM -1 AND n IN (1000, 11000) THEN footprint()::text END
			FROM (SELECT generate_series(1, 11000) AS n) AS numbers) AS samples (sample)
		WHERE sample IS NOT NULL});
	return has_not_grown("10,000 calls of $name in one statement", @samples);
}

# Between two refreshes of some kind. Returns how many queries that took.
sub run_round
{
	my ($round) = @_;
	my @writes = (
		'UPDATE roads SET cost = cost # 1 WHERE id % 9 = 0',
		'DELETE FROM roads WHERE id = 999; INSERT INTO roads VALUES (999, 3, 20, 300 + random() * 99)',
		'UPDATE roads SET cost = cost # 1');
	my $queries = run("SELECT sum(ask_all(method, 40)) FROM unnest('$methods'::text[]) AS method");

	$queries += run("BEGIN; $writes[$round % 3]; SELECT ask_all('auto', 100); ROLLBACK");
	$queries += run("$writes[$round % 3]; SELECT ask_all('auto', 100) + ask_all('cch', 40)");
	$queries += run('SELECT ask_wrongly(50)');
	run($round % 2
		? "SELECT FROM byway.reindex('roads', background => false)"
		: "SELECT FROM byway.reindex('roads'); SELECT FROM byway.wait('roads')");
	return $queries;
}

# Each measurement follows the same kind of round, and a look at every index.
sub run_rounds
{
	my ($wanted) = @_;
	my ($queries, $rounds) = (0, 0);
	$queries += run_round($rounds++) while $queries < $wanted || $rounds % 6;
	note "$queries queries and $rounds refreshes";
	run("SELECT ask_all(method, 1) FROM unnest('$methods'::text[]) AS method");
	return run('SELECT footprint()');
}

load_helper_sql($node, $_) for qw(calls.sql leaks.sql);
create_grid($node, 'roads', 6);
sql("SELECT byway.alter_graph('roads', auto_refresh => false)");
sql("SELECT byway.create_index('roads', '$_', background => false)") for index_methods();

my $warmed_up = run_rounds($QUERIES / 10);
has_not_grown('a million queries', $warmed_up, run_rounds($QUERIES));

test_one_statement(split /\|/) for split /\n/, sql("SELECT * FROM calls('roads', 36, 'auto')");
test_one_statement('avoid', "SELECT byway.cost('roads', 0, 35, avoid => ARRAY[n % 50])");
test_one_statement('regions', "SELECT count(*) FROM byway.regions('roads' || left('', n))");

$session->quit;
is(leftovers(), '', 'no files are left');
log_is_clean();

done_testing();
