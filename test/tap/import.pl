# byway-import as a command: its options, files good and bad, rights, and importing again.

use strict;
use warnings;

use Byway::Import qw(import_or_die importer_or_skip osm_file run_importer);
use Byway::Test qw(script_path start_node write_temp_file);
use IO::Compress::Bzip2 qw(bzip2);
use PostgreSQL::Test::Utils;
use Test::More;

importer_or_skip();
my $node = start_node('main');
my $town = script_path('../examples/town.osm');
my $temp = PostgreSQL::Test::Utils::tempdir();
my @quickly = qw(--replace --index none --no-wait);
my $trip = q{'POINT(14.5086 35.8955)', 'POINT(14.3290 35.9872)'};

sub sql
{
	my ($query) = @_;
	return $node->safe_psql('postgres', $query);
}

sub database_state
{
	return sql(
		q{
		SELECT string_agg(format('%s %s', relname, relfilenode), ' ' ORDER BY oid) FROM pg_class;
		SELECT count(*) FROM pg_namespace;
		SELECT graph, edges, edge_count FROM byway.graphs ORDER BY 1;
	});
}

sub fails
{
	my ($arguments, $expected_status, $message, $name) = @_;
	my $before = database_state();
	my ($status, undef, $stderr) = run_importer($node, @$arguments);
	my $effect = database_state() eq $before ? 'harmless' : 'harmful';
	like("$status $effect $stderr", qr/\A$expected_status harmless .*$message/s, $name);
	return $stderr;
}

sub contents
{
	return sql('SELECT * FROM roads ORDER BY id; SELECT * FROM car_turns ORDER BY 1, 3');
}

sub converted
{
	my ($name) = @_;
	system_or_bail('osmium', 'cat', '--no-progress', $town, '--output', "$temp/$name");
	return "$temp/$name";
}

# The command line

my $help = import_or_die($node, '--help');
my $manual = slurp_file(script_path('../src/import/byway-import.1')) =~ tr/\\//dr;
is(join(' ', grep { index($manual, $_) < 0 } $help =~ /--[a-z-]+/g),
	'', 'the manual page has each option of --help');
like(import_or_die($node, '--version'), qr/^byway-import \d/, '--version');
is( import_or_die($node, '--show-profile', $_),
	slurp_file(script_path("../profiles/$_.profile")),
	"--show-profile $_") for qw(car bike foot);

fails([], 2, 'no file to import', 'no file');
fails([$town, $town], 2, 'too many files', 'two files');
fails([$town, '--fast'], 2, '--help', 'an unknown option');
fails([$town, '--profile', 'car,car'], 2, 'two profiles are named "car"', 'a profile twice');
fails([$town, '--profile', 'boat'], 1, 'could not open profile "boat"', 'an unknown profile');
fails([$town, '--dbname', 'nowhere'], 1, '"nowhere" does not exist', 'an unknown database');
fails([osm_file('node 1 0,0')], 1, 'has no roads', 'no roads, and so no extensions either');

sql('CREATE SCHEMA gis; CREATE EXTENSION postgis SCHEMA gis');
fails([$town, '--prefix', 'p' x 60], 1, 'longer than 63 bytes', 'a name that is too long');
unlike(fails([$town, '--index', 'magic'], 1, 'magic', 'an unknown method'),
	qr/Reading/, 'that is found before the file is read');

# The first import

my ($status, $summary, $progress) = run_importer($node, $town);
is($status, 0, 'the town is imported') or diag $progress;
like($progress, qr/Reading.*Writing.*Waiting/s, 'with progress');
like(
	$summary,
	qr/ 20  ways taken.* 1  ways skipped.*"car".* 1  barriers.* 1  turn restrictions taken.*"bike"/s,
	'and a summary');
is( sql('SELECT graph, method, state, skipped_turns FROM byway.indexes JOIN byway.graphs USING (graph) ORDER BY 1'
	),
	"bike|ch|ready|0\ncar|ch|ready|0\nfoot|ch|ready|0",
	'each profile has an indexed graph');
is( sql(q{SELECT source, target, name, highway, tags, gis.ST_AsEWKT(geom) FROM roads WHERE osm_id = 18}
	),
	'64|65|Quay|tertiary|{"name": "Quay", "highway": "tertiary"}|'
	  . 'SRID=4326;LINESTRING(14.335 35.984,14.329 35.9873)',
	'a row has what its way has');
is(sql('SELECT max(abs(length_m - gis.ST_Length(geom::gis.geography))) < 0.01 FROM roads'),
	't', 'lengths are those on the spheroid');
my $expected = contents();

# Files

my ($head, @objects) = split /^(?=  <(?:node|way|relation) )/m, slurp_file($town) =~ s{</osm>}{}r;
my $streams = '';
bzip2(\$_, \$streams, Append => 1) or die 'bzip2 failed' for $head, '', @objects, '</osm>';
my $deleted = <<'XML';
<way id="901" action='delete' visible="true"><nd ref="64"/><nd ref="31"/><tag k="highway" v="primary"/></way>
<relation id="902" action="delete"><member type="way" ref="18" role="from"/>
  <member type="node" ref="65" role="via"/><member type="way" ref="18" role="to"/>
  <tag k="type" v="restriction"/><tag k="restriction" v="no_u_turn"/></relation>
<node id="18" action="delete" lon="0" lat="0"/>
XML

sub town_with
{
	my ($xml) = @_;
	return write_temp_file('a.osm', join '', $head, @objects, $xml, '</osm>');
}

my %alike = (
	'bzip2 in many streams' => write_temp_file('a.osm.bz2', $streams),
	'more that JOSM has deleted' => town_with($deleted),
	'a harmless remark' => town_with('<remark> runtime remark: Timeout is 180 </remark>'),
	(map { $_ => converted($_) } qw(town.osm.pbf town.osm.gz town.osm.bz2)),
	'PBF by another name' => write_temp_file('download', slurp_file("$temp/town.osm.pbf")),
	'the reverse order' => write_temp_file('a.osm', join '', $head, reverse(@objects), '</osm>'),
	'all of it twice' => write_temp_file('a.osm', join '', $head, @objects, @objects, '</osm>'));
for my $form (sort keys %alike)
{
	import_or_die($node, $alike{$form}, @quickly);
	is(contents(), $expected, "$form gives the same tables");
}
sql('SELECT byway.wait(graph) FROM byway.graphs');

for my $file ($town, map { "$temp/town.osm.$_" } qw(pbf gz bz2))
{
	my $bytes = slurp_file($file);
	my $name = $file =~ s{.*/}{}r;
	fails(
		[write_temp_file($name, substr $bytes, 0, -$_), '--replace'],
		1,
		'could not read',
		"$name without its last $_ bytes") for 3, int(length($bytes) / 2);
	substr $bytes, -40, 8, '<<<<<<<<';
	fails([write_temp_file($name, $bytes), '--replace'], 1, 'could not read', "$name with damage");
}

my %bad = (
	'not one state' => town_with('<way id="18" version="2" visible="false"/>'),
	'Overpass did not finish it: runtime error: Query timed out' =>
	  town_with('<remark> runtime error: Query timed out </remark>'),
	'two versions of way 2' =>
	  osm_file('way 2 1,2 highway=residential', 'way 2 1,2 highway=construction'),
	'two versions of node 2' =>
	  osm_file('node 2 0,0 barrier=bollard', 'node 2 0,0', 'way 1 1,2 highway=primary'),
	'two versions of node 3' =>
	  osm_file('node 3 0,0 barrier=gate', 'node 3 0,0 barrier=wall', 'way 1 1,3 highway=primary'),
	'two versions of node 64' => town_with('<node id="64"/>'),
	'two versions of relation 1' =>
	  osm_file('relation 1 from:w1 type=restriction', 'relation 1 from:w1 type=route'),
	'middle of a block' => write_temp_file('a.pbf', slurp_file("$temp/town.osm.pbf") . "\0\0"),
	'it is empty' => write_temp_file('a.osm', ''),
	'neither' => write_temp_file('a.osm', 'lon,lat'),
	'html' => write_temp_file('a.osm', '<html>Not found</html>'),
	'No such file' => "$temp/absent.osm",
	'regular file' => $temp,
	'changes or history' => converted('town.osc'),
	'two versions of way 1' => osm_file('way 1 1,2 highway=primary', 'way 1 1,3 highway=primary'),
	'two versions of node 1' => osm_file('node 1 0,0', 'node 1 0,1', 'way 1 1,2 highway=primary'));
fails([$bad{$_}, '--replace'], 1, $_, "a bad file: $_") for sort keys %bad;
is(contents(), $expected, 'the rows are still there');

# Importing again

fails([$town], 1, 'table "roads" already exists.*--replace', 'the table exists');
fails([$town, '--schema', 'other'], 1, '"car" already exists.*--prefix', 'the graph exists');

sql(q{
	CREATE VIEW my_rules AS SELECT path, via FROM car_turns UNION ALL SELECT '{1,2}', NULL;
	ALTER TABLE roads ADD is_kerb boolean;
});
my %choices = (
	q{set_turns('car', 'my_rules')} => 'turns',
	q{set_turns('car', 'car_turns', via => '')} => 'turns',
	q{drop_turns('car')} => 'turns',
	q{set_snapping('car', 'is_kerb')} => 'snapping',
	q{set_snapping('car')} => 'snapping');
for my $call (sort keys %choices)
{
	sql("SELECT byway.$call; SELECT byway.wait('car')");
	my $error = fails([$town, '--replace'], 1, qq{"car" has a setting for $choices{$call}}, $call);
	sql($error =~ /Run "(.*)", import/ ? $1 : 'SELECT');
}
sql(q{SELECT byway.set_turns('car', 'car_turns', 'never'); DROP VIEW my_rules});
like(
	join('|', run_importer($node, $town, '--replace', '--quiet')),
	qr/\A0\|\|[^\n]*U-turns of graph "car" change from never at 0 s[^\n]*\n\z/,
	'the hints clear the way, and another policy on U-turns is reported');

sql('ALTER TABLE roads ALTER name TYPE varchar(80)');
fails(
	[$town, '--replace'],
	1,
	'"name" .* has type character varying.80., not text',
	'an altered type');
sql('ALTER TABLE roads ALTER name TYPE text; ALTER TABLE roads RENAME highway TO class');
fails([$town, '--replace'], 1, 'lacks column "highway"', 'a renamed column');
sql('ALTER TABLE roads RENAME class TO highway');

sql(q{CREATE RULE keep AS ON DELETE TO car_turns DO INSTEAD NOTHING});
fails([$town, '--replace'], 1, 'keeps rows', 'rows that cannot be deleted');
sql(q{
	DROP RULE keep ON car_turns;
	SET client_min_messages = error;
	CREATE PUBLICATION rules FOR TABLE car_turns;
	ALTER DATABASE postgres SET search_path = public, gis;
	ALTER TABLE roads ADD points integer;
	CREATE FUNCTION count_points() RETURNS trigger LANGUAGE plpgsql AS $$
	BEGIN
	    NEW.points := ST_NPoints(coalesce(NEW.geom, OLD.geom));
	    RETURN CASE TG_OP WHEN 'DELETE' THEN OLD ELSE NEW END;
	END $$;
	CREATE TRIGGER early BEFORE INSERT OR DELETE ON roads FOR EACH ROW EXECUTE FUNCTION count_points();
	CREATE CONSTRAINT TRIGGER late AFTER INSERT ON roads INITIALLY DEFERRED
	    FOR EACH ROW EXECUTE FUNCTION count_points();
});
import_or_die($node, $town, '--replace');
is(sql('SELECT points FROM roads WHERE osm_id = 18'),
	2, "triggers have the user's search_path, and a publication is no obstacle");
sql(q{
	SET client_min_messages = error;
	DROP FUNCTION count_points CASCADE;
	DROP PUBLICATION rules;
	ALTER DATABASE postgres RESET search_path;
});

my $seen = qq{
	SELECT string_agg(osm_id::text, ' ' ORDER BY seq) FROM byway.route('car', 31, 65) JOIN roads ON id = edge;
	SELECT count(*), byway.point_cost('car', $trip) FROM car_turns};
my $old_state = sql($seen);
my $reader = $node->background_psql('postgres');
$reader->query_safe('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
import_or_die($node, osm_file('node 31 0,0', 'node 65 1,0', 'way 77 31,65 highway=primary'),
	'--replace');
like(sql($seen), qr/\A77\n0\|/, 'a new snapshot sees the new roads');
is($reader->query_safe($seen), $old_state, 'and an older one the old routes, rows and rules');
$reader->quit;

sql(qq{
	CREATE ROLE visitor;
	GRANT SELECT ON roads TO visitor;
	ALTER TABLE roads ADD remark text DEFAULT 'none';
	CREATE VIEW names AS SELECT DISTINCT name, remark FROM roads WHERE car_cost > 0;
	CREATE VIEW walks AS SELECT foot_cost FROM roads;
	CREATE VIEW trip AS SELECT round(byway.point_cost('car', $trip)) AS seconds;
	SELECT byway.create_index('car', 'cch');
	SELECT byway.wait('car');
});
my $short_cut = osm_file(
	'node 1 14508.6,35895.5',
	'node 2 14329,35987.2',
	'way 1 1,2 route=ferry duration=5',
	'node 3 14509,35895',
	'node 4 14328,35988',
	'way 2 3,1 highway=primary name=East',
	'way 3 2,4 highway=primary name=West');
fails(
	[$short_cut, '--replace', '--profile', 'car'],
	1,
	'view public.walks depends on.*profile "foot"',
	'a view of a profile that would go');
sql('DROP VIEW walks; CREATE TABLE notes (edge bigint REFERENCES roads ON DELETE CASCADE)');
fails([$short_cut, '--replace'], 1, '"notes" references', 'a foreign key');
sql('DROP TABLE notes');

is(join('|', run_importer($node, $short_cut, qw(--replace --profile car --quiet))),
	'0||', '--quiet');
is( sql('SELECT * FROM names ORDER BY 1; TABLE trip'),
	"East|none\nWest|none\n|none\n300",
	'views and added columns outlast --replace');
is( sql(q{
		SELECT graph, method, state FROM byway.indexes ORDER BY 1, 2;
		SELECT has_table_privilege('visitor', 'roads', 'SELECT'), to_regclass('foot_turns');
	}),
	"car|cch|ready\ncar|ch|ready\nt|",
	'so do indexes and grants, but not the other profiles');
sql('DROP VIEW names');
import_or_die($node, $town, '--replace', '--profile', 'foot');
is(sql('SELECT graph FROM byway.graphs'), 'foot', 'profiles come and go');

sql('CREATE TABLE my_roads (note text); CREATE VIEW my_notes AS TABLE my_roads');
fails([$town, '--prefix', 'my_', '--replace'], 1, 'my_notes', 'a view of another kind of table');
sql('DROP VIEW my_notes');
like(
	(run_importer($node, $town, '--prefix', 'my_', @quickly))[2],
	qr/warning: dropping table .*my_roads/,
	'to drop such a table is reported');
is(sql("SELECT byway.point_cost('my_bike', $trip) > 3600"), 't', 'without the view it is replaced');

# Rights, names and text

sql(q{
	CREATE ROLE mapper LOGIN;
	ALTER ROLE mapper SET statement_timeout = '1s';
	GRANT USAGE ON SCHEMA gis TO mapper;
	CREATE SCHEMA "it's ""mine""" AUTHORIZATION mapper;
	CREATE DATABASE bare;
});
fails(
	[$town, qw(-U mapper -d bare)],
	1,
	'a superuser must',
	'only a superuser makes the extensions');
fails([$town, qw(-U mapper --replace)], 1, 'permission denied', "another role's table");

my $text = q{Ċirkewwa~'"\N\.~%s~);--};
my $profile = write_temp_file(q{A'b", %s.profile}, import_or_die($node, '--show-profile', 'car'));
import_or_die($node, osm_file('node 1 0,0', 'node 2 1,0', "way 1 1,2 highway=road name=$text"),
	'-U', 'mapper', '--schema', q{it's "mine"}, '--prefix', q{x";\\}, '--profile', $profile);
is( sql(q{
		SELECT name, name = tags->>'name', byway.cost('x";\A''b", %s', 1, 2) = "A'b"", %s_cost"
		FROM "it's ""mine"""."x"";\roads"
	}),
	$text =~ tr/~/ /r . '|t|t',
	'an ordinary role imports, and names and tags stay text');

my @as_mapper = ($town, '-U', 'mapper', '--schema', q{it's "mine"}, qw(--prefix own_ --replace));
import_or_die($node, @as_mapper) for 1, 2;
sql(q{SELECT byway.set_snapping('own_car', 'bike_snappable')});
fails(\@as_mapper, 1, 'setting for snapping', "an ordinary role's choice is noticed too");

done_testing();
