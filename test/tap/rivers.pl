# A river network as plain ogr2ogr loads it: MultiLineStrings, an SRID of its own, and floats for ids.

use strict;
use warnings;

use Byway::Maps qw(read_features run_shell);
use Byway::Test qw(real_data_or_skip start_node);
use PostgreSQL::Test::Utils;
use Test::More;

my $data = real_data_or_skip();
my $temp = PostgreSQL::Test::Utils::tempdir();
my $node = start_node('main');

sub sql
{
	my ($query) = @_;
	return $node->safe_psql('postgres', $query);
}

sql('CREATE EXTENSION byway_postgis CASCADE');
symlink "$data/new_hope.gpkg", "$temp/new_hope.gpkg" or die "$temp: $!";
is(run_shell($node, $temp, 'ogr2ogr PG:dbname=postgres new_hope.gpkg'), '', 'ogr2ogr loads it');

sql(q{
	SELECT byway.create_graph('river', 'nhdplus_flowline', id => 'comid',
	                          source => 'FromNode', target => 'ToNode', cost => 'LENGTHKM');

	-- The least distance from each vertex to each one downstream, and to itself
	CREATE TABLE flows AS
	WITH RECURSIVE paths (above, below, km) AS (
		SELECT DISTINCT v, v, 0::float8
		FROM nhdplus_flowline, unnest(ARRAY[fromnode, tonode]::int8[]) AS v
		UNION ALL
		(SELECT DISTINCT ON (1, 2) above, tonode::int8, km + lengthkm
		 FROM paths JOIN nhdplus_flowline ON fromnode = below ORDER BY 1, 2, 3))
	SELECT above, below, min(km) AS km FROM paths GROUP BY above, below;

	CREATE TABLE longest AS
	SELECT km, ST_StartPoint(ST_GeometryN(a.geom, 1)) AS spring,
	       ST_EndPoint(ST_GeometryN(b.geom, 1)) AS mouth
	FROM flows JOIN nhdplus_flowline AS a ON a.fromnode = above
	JOIN nhdplus_flowline AS b ON b.tonode = below
	ORDER BY km DESC LIMIT 1;
});

for my $how ('without an index', 'with acyclic', 'with ch')
{
	my ($method) = $how =~ /^with (\w+)/;
	sql("SELECT byway.create_index('river', '$method', background => false)") if $method;
	is( sql(q{
			SELECT count(*) > 10000, count(*) FILTER (
			    WHERE (abs(byway.cost('river', above, below) - km) < 1e-9) IS NOT TRUE
			       OR above <> below AND byway.cost('river', below, above) IS NOT NULL)
			FROM flows}),
		't|0',
		"routes lead downstream only, $how");
	is( sql(q{
			SELECT *
			FROM (SELECT node AS above, below, agg_cost
			      FROM (SELECT DISTINCT below FROM flows) AS vertices,
			           byway.reachable('river', ARRAY[below], inbound => true)) AS found
			FULL JOIN flows USING (above, below)
			WHERE (abs(agg_cost - km) < 1e-9) IS NOT TRUE LIMIT 5}),
		'',
		"all that is upstream of each vertex is found, $how");
}

is( sql(q{
		SELECT count(cost) > 10000, sum(settled)
		FROM flows, byway.explain('river', above, below, 'acyclic')}),
	't|0',
	'method acyclic takes nothing from a queue');

is( sql(q{
		SELECT GeometryType(line), ST_SRID(line) = ST_SRID(spring),
		       abs(ST_Length(line) / 1000 / km - 1) < 0.02, byway.route_line('river', mouth, spring)
		FROM longest,
		     byway.route_line('river', ST_Transform(spring, 4326), ST_Transform(mouth, 4326)) AS line}),
	'LINESTRING|t|t|',
	'a line between longitudes and latitudes is as long as the river, and there is none back');

my $query = "SELECT d.* FROM longest, byway.directions('river', spring, mouth) AS d";
is( run_shell(
		$node, $temp, qq{ogr2ogr -t_srs EPSG:4326 route.geojson PG:dbname=postgres -sql "$query"}),
	'',
	'ogr2ogr exports a route');
my @features = read_features("$temp/route.geojson");
is( join("\n", map { "$_->{properties}{edge}|$_->{geometry}{type}" } @features),
	sql("SELECT edge, 'LineString' FROM ($query) AS route"),
	'the file has its edges');
is(int $features[0]{geometry}{coordinates}[0][0], -79, 'and they are in North Carolina');

done_testing();
