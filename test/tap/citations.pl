# A network that is nothing like roads: every method builds an exact index, or fails clearly, within
# byway.build_memory and statement_timeout.

use strict;
use warnings;

use Byway::Faults qw(leftovers log_is_clean sql start_server watch_build);
use Byway::Test qw(index_methods real_data_or_skip);
use Test::More;

my $file = real_data_or_skip() . '/cit-HepTh.txt.gz';
plan skip_all => "there is no $file" unless -e $file;
plan skip_all => 'memory cannot be seen without /proc' unless -r '/proc/self/status';

# BYWAY_PATIENCE gives each build more seconds, so that the slow ones get to their end too.
my $SECONDS = $ENV{BYWAY_PATIENCE} // 4;
my $AMPLE_MB = 256;
my $SCANT_MB = 16;

# For the server's own caches, and for METIS, which does not ask
my $ALLOWANCE_MB = 32;

start_server();

sub wrong_costs
{
	my ($method) = @_;
	return sql(
		"SELECT count(*) FROM answers
		 WHERE byway.cost('citations', source, target, '$method') IS DISTINCT FROM cost");
}

sub test_build
{
	my ($method, $megabytes) = @_;
	my $build = watch_build('citations', $method,
		"SET byway.build_memory = '${megabytes}MB'; SET statement_timeout = '${SECONDS}s'");

	note "$method took $build->{kilobytes} kB: ", $build->{error} || 'built';
	cmp_ok(
		$build->{kilobytes} / 1024,
		'<=',
		$megabytes + $ALLOWANCE_MB,
		"$method keeps to $megabytes MB");
	like(
		$build->{error},
		qr/^$|ERROR:  (53400: .*byway\.build_memory|54000: .*too large|57014: .*timeout)/,
		'it is built, or fails clearly');
	is(wrong_costs($build->{error} ? 'auto' : $method), '0', 'answers are exact');
	sql("SELECT byway.drop_index('citations', '$method', missing_ok => true)");
	return;
}

sql(qq{
	CREATE TABLE citations (id serial, source integer, target integer,
	                        cost integer GENERATED ALWAYS AS (100 + hashint4(id) % 100) STORED);
	\\copy citations (source, target) FROM PROGRAM 'gzip -dc "$file" | grep -v "^#"'
	SELECT byway.create_graph('citations', 'citations');

	CREATE TABLE answers AS
	SELECT a.source, b.target, byway.cost('citations', a.source, b.target, 'dijkstra')
	FROM generate_series(1, 100) AS n
	JOIN citations AS a ON a.id = 3001 * n JOIN citations AS b ON b.id = 1 + 7919 * n % 300000;
});
cmp_ok(sql('SELECT count(cost) FROM answers'), '>', 10, 'there are routes to check');

for my $method (index_methods())
{
	test_build($method, $_) for $SCANT_MB, $AMPLE_MB;
}
is(leftovers(), '', 'nothing is left');
log_is_clean();

done_testing();
