# A network that is nothing like roads: every method builds an exact index, or fails clearly, within
# byway.build_memory and statement_timeout. A part of it is small enough for all of them to finish.

use strict;
use warnings;

use Byway::Faults qw(leftovers log_is_clean sql start_server watch_build);
use Byway::Test qw(index_methods real_data_or_skip);
use Test::More;

my $file = real_data_or_skip() . '/cit-HepTh.txt.gz';
plan skip_all => "there is no $file" unless -e $file;
plan skip_all => 'memory cannot be seen without /proc' unless -r '/proc/self/status';

# BYWAY_PATIENCE gives each build more seconds, so that the slow ones get to their end too.
my $SECONDS = $ENV{BYWAY_PATIENCE} // 2;
my $AMPLE_MB = 256;
my $SCANT_MB = 16;

# For the server's own caches
my $ALLOWANCE_MB = 4;

my $BUILT = qr/\A\z/;
my $CLEAR_ERROR = qr/ERROR:  (53400: .*byway\.build_memory|54000: .*too large|57014: .*timeout)/;

start_server();

# A graph of the first so many citations, and Dijkstra's costs between some of its vertices
sub create_graph
{
	my ($graph, $rows) = @_;
	sql(qq{
		CREATE TABLE $graph AS SELECT * FROM citations WHERE id <= $rows;
		SELECT byway.create_graph('$graph', '$graph',
		                          coordinates => '{source, source, target, target}');
		CREATE TABLE ${graph}_answers AS
		SELECT a.source, b.target, byway.cost('$graph', a.source, b.target, 'dijkstra')
		FROM generate_series(1, 100) AS n
		JOIN $graph AS a ON a.id = 1 + 3001 * n % $rows
		JOIN $graph AS b ON b.id = 1 + 7919 * n % $rows;
	});
	cmp_ok(sql("SELECT count(cost) FROM ${graph}_answers"), '>', 10, "$graph: there are routes");
	return;
}

sub test_build
{
	my ($graph, $method, $megabytes, $seconds, $outcome) = @_;
	my $build = watch_build($graph, $method,
		"SET byway.build_memory = '${megabytes}MB'; SET statement_timeout = '${seconds}s'");
	my $answering = $build->{error} ? 'auto' : $method;

	note "$method took $build->{kilobytes} kB: ", $build->{error} || 'built';
	cmp_ok(
		$build->{kilobytes} / 1024,
		'<=',
		$megabytes + $ALLOWANCE_MB,
		"$graph: $method keeps to $megabytes MB");
	like($build->{error}, $outcome, 'it ends as it should');
	is( sql(qq{
			SELECT count(*) FROM ${graph}_answers
			WHERE byway.cost('$graph', source, target, '$answering') IS DISTINCT FROM cost
		}),
		'0',
		'answers are exact');
	sql("SELECT byway.drop_index('$graph', '$method', missing_ok => true)");
	return;
}

sql(qq{
	CREATE TABLE citations (id serial, source integer, target integer,
	                        cost integer GENERATED ALWAYS AS (100 + hashint4(id) % 100) STORED);
	\\copy citations (source, target) FROM PROGRAM 'gzip -dc "$file" | grep -v "^#"'
});
create_graph('whole', sql('SELECT count(*) FROM citations'));
create_graph('part', 20_000);

for my $method (index_methods())
{
	test_build('whole', $method, $_, $SECONDS, qr/$BUILT|$CLEAR_ERROR/) for $SCANT_MB, $AMPLE_MB;
	test_build('part', $method, $AMPLE_MB, 0, $BUILT);
}
is(leftovers(), '', 'nothing is left');
log_is_clean();

done_testing();
