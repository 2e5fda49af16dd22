# scripts/demo with an OpenStreetMap extract.

use strict;
use warnings;

use Byway::Import qw(importer_or_skip);
use Byway::Maps qw(read_features);
use Byway::Test qw(run_script script_path write_temp_file);
use PostgreSQL::Test::Utils;
use Test::More;

importer_or_skip();
my $town = script_path('../examples/town.osm');
my $andorra = ($ENV{BYWAY_DATA} // '') . '/andorra.osm.pbf';
my $output = PostgreSQL::Test::Utils::tempdir() . '/my maps';
my $temp = PostgreSQL::Test::Utils::tempdir();
local $ENV{TMPDIR} = $temp;

sub fails
{
	my ($arguments, $expected_status, $message, $name) = @_;
	my ($status, undef, $stderr) = run_script(['demo', '--output', $output, @$arguments]);
	like("$status $stderr", qr/\A$expected_status .*$message/s, $name);
	return;
}

sub minutes
{
	return join ' ', map { $_->{properties}{minutes} } read_features("$output/isochrones.geojson");
}

fails(['--from', 'here', $town], 2, '--from takes a longitude', 'a bad point');
fails([$town, '--minutes'], 2, '--minutes takes numbers', 'a missing value');
fails([], 2, 'only an OpenStreetMap extract takes --output', 'an option without an extract');
fails([write_temp_file('bad.osm.pbf', 'text')], 1, 'is no OpenStreetMap extract', 'a bad file');

my ($status, undef, $stderr) = run_script(['demo', '--output', $output, $town]);
is($status, 0, 'the defaults work') or diag $stderr;
my ($route) = read_features("$output/route.geojson");
cmp_ok($route->{properties}{km}, '>', 5, 'they make a long route');
is(minutes(), '15 10 5', 'and three isochrones');

SKIP:
{
	skip "no $andorra; set BYWAY_DATA", 3 unless -e $andorra;
	my @options = ('--from', '1.5211,42.5063', '--to', '1.7334, 42.5425', '--minutes', '2,0.5');
	($status, undef, $stderr) = run_script(['demo', '--output', $output, @options, $andorra]);
	is($status, 0, 'the options work') or diag $stderr;
	($route) = read_features("$output/route.geojson");
	is( join(' ', map { sprintf '%.2f,%.2f', @$_ } @{$route->{geometry}{coordinates}}[0, -1]),
		'1.52,42.51 1.73,42.54',
		'the route joins those points');
	is(minutes(), '2 0.5', 'the isochrones have those minutes');
}

is(join(' ', glob "$temp/*"), '', 'nothing else is left behind');

done_testing();
