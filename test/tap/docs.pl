# The examples in the README and in the pages for GIS users run as they are printed: on the made-up
# town, and on Malta where that is there.

use strict;
use warnings;

use Byway::Import qw(importer_or_skip);
use Byway::Maps qw(import_osm read_features run_shell);
use Byway::Test qw(script_path start_node);
use PostgreSQL::Test::Utils;
use Test::More;

importer_or_skip();
my $town = script_path('../examples/town.osm');
my $malta = ($ENV{BYWAY_DATA} // '') . '/malta.osm.pbf';
my $node = start_node('main');
my $temp;

# Runs a page's blocks in those languages, in order, or those that match a pattern. Returns the output
# of the SQL ones.
sub run_page
{
	my ($page, $languages, $pattern) = @_;
	my $text = slurp_file(script_path("../$page"));
	my @outputs;

	while ($text =~ /^```($languages)\n(.*?)^```$/gms)
	{
		my ($language, $block) = ($1, $2);
		next if $pattern && $block !~ $pattern;
		my $name = "$page: " . $block =~ s/\n.*//sr;
		if ($language eq 'sh')
		{
			is(run_shell($node, $temp, $block), '', $name);
			next;
		}
		my ($status, $output, $error) = $node->psql('malta', $block);
		is($status, 0, $name) or diag $error;
		push @outputs, $output;
	}
	return join "\n", @outputs;
}

sub start_afresh
{
	my ($extract) = @_;
	$node->safe_psql('postgres', 'DROP DATABASE IF EXISTS malta (FORCE)');
	$temp = PostgreSQL::Test::Utils::tempdir();
	symlink $extract, "$temp/malta.osm.pbf" or die "$temp: $!";
	return;
}

sub geometry_types
{
	my ($file) = @_;
	return join ' ', map { $_->{geometry}{type} } read_features("$temp/$file");
}

sub run_tutorial
{
	my ($extract) = @_;

	start_afresh($extract);
	my ($direct, $detour) = run_page('docs/tutorial.md', 'sh|sql') =~ /^([0-9]+\.[0-9]+)$/gm;
	ok($direct > 15_000 && $direct < 35_000, 'the route crosses the island');
	ok($detour > 0 && $detour != $direct, 'closing a road changes it');
	is(geometry_types('route.geojson'), 'LineString', 'the route is exported');
	is(join(' ', map { $_->{properties}{minutes} } read_features("$temp/isochrones.geojson")),
		'9 6 3', 'the isochrones are exported');

	like(
		run_page('docs/clients.md', 'sh|sql'),
		qr/"Feature".*"LineString".*"seconds" : [1-9]/,
		'the back end answers');

	like(run_page('docs/alternatives.md', 'sql'), qr/\A1\|[1-9].*^4\|/ms, 'there is a tour');
	like(run_page('docs/postgis.md', 'sql'), qr/^(\d+)\|\1\|0\n1\|5\|/m, 'the common jobs answer');
	return;
}

start_afresh($town);
run_page('README.md', 'sh', qr/^byway-import/m);
is(geometry_types('route.geojson'), 'LineString', "the README's route is exported");

run_page('docs/import.md', 'sh');
is($node->safe_psql('malta', 'SELECT car_cost > 0, lorry_cost FROM roads WHERE osm_id = 16'),
	't|', 'the lorry keeps off the low road');

run_tutorial($town);

SKIP:
{
	skip "no $malta; set BYWAY_DATA", 1 unless -e $malta;
	run_tutorial($malta);

	$node->safe_psql('malta', 'DROP EXTENSION byway CASCADE');
	import_osm($node, $malta, 'malta');
	like(run_page('README.md', 'sql'), qr/\|23619\|-1\|0\|[1-9]/, "the README's route arrives");

	$node->safe_psql('malta', "SELECT byway.drop_graph('car'); CREATE EXTENSION pgrouting");
	run_page('docs/pgrouting.md', 'sql');
}

done_testing();
