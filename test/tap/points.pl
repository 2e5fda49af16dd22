# Lines are shared, refreshed, replicated and dumped as the graph is, and large arrays of points stay
# within bounds.

use strict;
use warnings;

use Byway::Test qw(await_standbys start_node);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = start_node('main', 'wal_level = replica', 'max_wal_senders = 4', 'jit = off');

sub sql
{
	my ($query) = @_;
	return $node->safe_psql('postgres', $query);
}

# The edge that a point snaps to, and how often the table was read for that
my $LOOK = q{
	BEGIN;
	SELECT edge FROM byway.snap('grid', 'POINT(1050 1010)');
	SELECT pg_stat_get_xact_numscans('grid'::regclass);
	COMMIT;
};

sql(q{
	CREATE EXTENSION byway_postgis CASCADE;
	CREATE TABLE grid AS
	SELECT 10000 * d + 100 * x + y AS id, 100 * x + y AS source, 100 * (x + d) + y + 1 - d AS target,
	       100 AS cost, true AS open,
	       ST_MakeLine(ST_Point(100 * x, 100 * y), ST_Point(100 * (x + d), 100 * (y + 1 - d))) AS geom
	FROM generate_series(0, 59) AS x, generate_series(0, 59) AS y, generate_series(0, 1) AS d;
	SELECT byway.create_graph('grid', 'grid', directed => false);
	SELECT byway.set_snapping('grid', 'open');
	SELECT byway.create_index('grid', background => false);
	CREATE TABLE many AS
	SELECT array_agg(ST_Point(i % 997 * 6, i % 991 * 6)) AS points FROM generate_series(1, 1000000) AS i;
});
is(sql($LOOK), "11010\n0", 'a new connection snaps without reading the table');

$node->backup('start');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($node, 'start', has_streaming => 1);
$standby->start;

sub both_see
{
	my ($expected, $name) = @_;
	await_standbys($node, $standby);
	is($_->safe_psql('postgres', $LOOK), $expected, $_->name . ": $name") for $node, $standby;
	return;
}

my $built = sql('SELECT built_at FROM byway.indexes');
sql("SELECT byway.alter_graph('grid', auto_refresh => false); UPDATE grid SET open = false WHERE id = 11010"
);
both_see("1010\n0", 'a change counts at once');
sql('UPDATE grid SET geom = ST_Translate(geom, 100, 0)');
both_see("10910\n1", 'so does a bulk change, by reading the table');
sql("SELECT byway.alter_graph('grid', auto_refresh => true); SELECT byway.wait('grid')");
both_see("10910\n0", 'a worker stores the lines again');
is(sql('SELECT count(*) FROM byway._change'), '0', 'and empties their log');
is(sql('SELECT built_at FROM byway.indexes'), $built, 'the index stays as it was');
$standby->stop;

my $lines = 'SELECT id, read_at FROM byway._image WHERE graph < 0';
my $stored = sql($lines);
sql("UPDATE grid SET cost = 101; SELECT byway.wait('grid')");
is(sql($lines), $stored, 'a change of all costs leaves the lines alone');

my $dump = PostgreSQL::Test::Utils::tempdir() . '/dump.sql';
sql("UPDATE grid SET open = false WHERE id = 10910; CREATE DATABASE copy");
$node->command_ok(['pg_dump', '--exclude-table=many', "--file=$dump"], 'the database is dumped');
$node->command_ok(['psql', '--quiet', '--set=ON_ERROR_STOP=1', "--file=$dump", 'copy'],
	'and restored');
$node->safe_psql('copy', "SELECT byway.wait('grid')");
is($node->safe_psql('copy', $LOOK), "910\n0",
	'the copy has its lines, and knows what is snappable');

# The number of rows, and the most kilobytes that the backend has held
sub peak_memory
{
	my ($call) = @_;
	my ($rows, $peak) = split /\n/, sql(
		qq{
		SELECT count(*) FROM many, $call;
		SELECT substring(pg_read_file('/proc/self/status') FROM 'VmHWM:\\s*(\\d+)');
	});
	return ($rows, $peak);
}

my (undef, $baseline) = peak_memory("byway.point_matrix('grid', points, '{}')");
for my $call (
	"point_nearest('grid', points, points[:20])",
	"point_matrix('grid', points, points[:1])",
	"point_matrix('grid', points[:1], points)")
{
	my ($rows, $peak) = peak_memory("byway.$call");
	is($rows, 1_000_000, "$call answers for a million points");
	note 'kB beyond the array: ', $peak - $baseline;
	cmp_ok($peak - $baseline, '<', 100_000, 'in memory that goes by the array and work_mem');
}

for my $call (
	"point_matrix('grid', points, points[:100])",
	"point_nearest('grid', points, points, 50)",
	"directions_via('grid', points)",
	"isochrone('grid', points[1], ARRAY(SELECT generate_series(1, 1000000)))")
{
	my (undef, undef, $error) = $node->psql('postgres',
		"SET statement_timeout = 500; SELECT count(*) FROM many, byway.$call");
	like($error, qr/statement timeout/, "$call can be stopped");
}

done_testing();
