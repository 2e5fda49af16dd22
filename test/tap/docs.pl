# The examples in the README and in the pages for GIS users run as they are printed.

use strict;
use warnings;

use Byway::Maps qw(read_features run_shell);
use Byway::Test qw(real_data_or_skip script_path start_node);
use PostgreSQL::Test::Utils;
use Test::More;

my $data = real_data_or_skip();
my $temp = PostgreSQL::Test::Utils::tempdir();
my $node = start_node('main');

# Runs a page's blocks in those languages, in order. Returns the output of the SQL ones.
sub run_page
{
	my ($page, $languages) = @_;
	my $text = slurp_file(script_path("../$page"));
	my @outputs;

	while ($text =~ /^```($languages)\n(.*?)^```$/gms)
	{
		my ($language, $block) = ($1, $2);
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

symlink "$data/malta.osm.pbf", "$temp/malta.osm.pbf" or die "$temp: $!";
my ($direct, $detour) = run_page('docs/tutorial.md', 'sh|sql') =~ /^([0-9]+\.[0-9]+)$/gm;
ok($direct > 20_000 && $direct < 35_000, 'the route crosses the island');
isnt($detour, $direct, 'closing a road changes it');
is(join(' ', map { $_->{geometry}{type} } read_features("$temp/route.geojson")),
	'LineString', 'the route is exported');
is(join(' ', map { $_->{properties}{minutes} } read_features("$temp/isochrones.geojson")),
	'9 6 3', 'the isochrones are exported');

like(
	run_page('docs/clients.md', 'sh|sql'),
	qr/"Feature".*"LineString".*"seconds" : [1-9]/,
	'the back end answers');

like(run_page('docs/postgis.md', 'sql'), qr/^100\|100\|0\n1\|5\|/m, 'the common jobs answer');

$node->safe_psql('malta', 'DROP EXTENSION byway CASCADE');
like(run_page('README.md', 'sql'), qr/\|23619\|-1\|0\|[1-9]/, "the README's route arrives");

$node->safe_psql('malta', "SELECT byway.drop_graph('car'); CREATE EXTENSION pgrouting");
run_page('docs/pgrouting.md', 'sql');

done_testing();
