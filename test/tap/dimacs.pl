# scripts/dimacs-to-sql reads a graph however it was saved, and says where a bad one goes wrong.

use strict;
use warnings;

use Byway::Test qw(load_dimacs run_script start_node write_temp_file);
use Encode qw(encode);
use File::Basename qw(dirname);
use IO::Compress::Gzip qw(gzip);
use Test::More;

my $node = start_node('main');

sub gzipped
{
	my ($text) = @_;
	gzip(\$text, \my $compressed) or die 'could not compress';
	return $compressed;
}

sub write_inputs
{
	my ($graph, $coordinates) = @_;
	return (write_temp_file('in.gr', $graph),
		defined $coordinates ? write_temp_file('in.co', $coordinates) : ());
}

# Returns the rows that the server holds after loading the inputs.
sub rows_from
{
	my (@inputs) = @_;
	load_dimacs($node, 'edges', write_inputs(@inputs));
	return $node->safe_psql('postgres', 'SELECT * FROM edges ORDER BY id; DROP TABLE edges');
}

# Returns the message with which the files are refused, less their directory.
sub refusal_of
{
	my (@paths) = @_;
	my ($status, undef, $message) = run_script(['dimacs-to-sql', @paths]);
	return $status == 0 ? 'accepted' : $message =~ s{\A\S*/|\n\z}{}gr;
}

my $graph = "c three vertices\np sp 3 2\na 1 2 10\na 2 3 20\n";
my $coordinates = "c where they are\np aux sp co 3\nv 1 -5 6\nv 2 7 8\nv 3 9.5 0\n";

is(rows_from($graph), "1|1|2|10\n2|2|3|20", 'a graph without coordinates');

my %forms = (
	'plain' => sub { $_ },
	'gzipped' => sub { gzipped($_) },
	'gzipped in several members' => sub {
		join '', map { gzipped($_) } split /^/;
	},
	'CRLF' => sub { s/\n/\r\n/gr },
	'CR' => sub { s/\n/\r/gr },
	'gzipped CRLF' => sub { gzipped(s/\n/\r\n/gr) },
	'no end on the last line' => sub { s/\n\z//r },
	'blank lines and comments throughout' => sub { s/\n/\n\nc\n \t\nc---\n/gr },
	'tabs and extra spaces' => sub { s/ / \t/gr =~ s/^|$/ /gmr },
	'no "p" line' => sub { s/^p.*\n//mr },
	'a comment in Latin-1' => sub { "c Stra\xDFe\n$_" },
	'a comment longer than a block' => sub { 'c ' . ('x' x 200_000) . "\n$_" },
	'UTF-8 with a byte-order mark' => sub { "\xEF\xBB\xBF$_" },
	'UTF-16LE' => sub { encode('UTF-16LE', "\x{FEFF}$_") },
	'UTF-16BE' => sub { encode('UTF-16BE', "\x{FEFF}$_") });

for my $form (sort keys %forms)
{
	is(rows_from(map { $forms{$form}->() } $graph, $coordinates),
		"1|1|2|10|-5|6|7|8\n2|2|3|20|7|8|9.5|0", $form);
}

is(rows_from("p sp 2 1\na 0 1 5\n"), '1|0|1|5', 'vertices from 0');
is(rows_from("a 9223372036854775807 007 5\n"), '1|9223372036854775807|7|5', 'any bigint');
is( rows_from("a 1 1 0\na 1 2 .25\na 1 2 3e9\n"),
	"1|1|1|0\n2|1|2|0.25\n3|1|2|3000000000",
	'loops, parallel arcs, and costs that are zero, fractions or large');

load_dimacs($node, 'My "roads"', write_inputs($graph));
is($node->safe_psql('postgres', 'SELECT count(*) FROM "My ""roads"""'), 2,
	'any name for the table');

my $arc_expected = 'expected "a SOURCE TARGET COST", found';
my @bad_graphs = (
	["c\na 1 2\n", qq(in.gr:2: $arc_expected "a 1 2")],
	["a 1 2 3 4\n", qq(in.gr:1: $arc_expected "a 1 2 3 4")],
	["cost,source,target\n", qq(in.gr:1: $arc_expected "cost,source,target")],
	["\e" . 'x' x 99, qq(in.gr:1: $arc_expected "\\x1B) . 'x' x 39 . '..."'],
	["a 1 x 3\n", 'in.gr:1: vertex "x" is not a whole number of 0 or more'],
	["a -1 2 3\n", 'in.gr:1: vertex "-1" is not a whole number of 0 or more'],
	[
		"a 1 9223372036854775808 3\n",
		'in.gr:1: vertex "9223372036854775808" is too large for a bigint'
	],
	["a 1 2 1,5\n", 'in.gr:1: cost "1,5" is not a number like 1234 or 12.5'],
	["a 1 2 NaN\n", 'in.gr:1: cost "NaN" is not a number like 1234 or 12.5'],
	["a 1 2 1e999\n", 'in.gr:1: cost "1e999" is out of range'],
	["a 1 2 1e-999\n", 'in.gr:1: cost "1e-999" is out of range'],
	["a 1 2 3\ra 1 2 -3\r", 'in.gr:2: cost -3 is negative, which is not supported'],
	["p max 2 1\n", 'in.gr:1: expected "p sp VERTICES ARCS", found "p max 2 1"'],
	["p sp 2 1\np sp 2 1\n", 'in.gr:2: there can be only one "p" line, before the arcs'],
	["a 1 2 3\np sp 2 1\n", 'in.gr:2: there can be only one "p" line, before the arcs'],
	["p sp 2 1\na 1 3 5\n", 'in.gr:2: vertex 3 is beyond the 2 that the "p" line announces'],
	[
		"p sp 2 3\na 1 2 5\na 2 1 5\n",
		'in.gr:3: the file ends after 2 arcs, but its "p" line announces 3'
	],
	['', 'in.gr: no arcs, which are lines like "a 1 2 100"'],
	["\xFD7zXZ\0\0", 'in.gr: neither text nor gzipped text']);

my @bad_coordinates = (
	["v 1 5\n", 'in.co:1: expected "v VERTEX X Y", found "v 1 5"'],
	[$graph, 'in.co:2: expected "v VERTEX X Y", found "p sp 3 2"'],
	["v 1 5 north\n", 'in.co:1: coordinate "north" is not a number like 1234 or 12.5'],
	["v 1 5 6\nv 1 5 6\n", 'in.co:2: vertex 1 already has coordinates'],
	["v 1 5 6\nv 2 5 6\n", 'in.gr:4: vertex 3 has no coordinates']);

is(refusal_of(write_inputs($_->[0])), $_->[1], $_->[1]) for @bad_graphs;
is(refusal_of(write_inputs($graph, $_->[0])), $_->[1], $_->[1]) for @bad_coordinates;

# At three bytes a line, some block is bound to end between a CR and its LF.
like(
	refusal_of(write_inputs("c\r\n" x 100_000 . "x\r\n")),
	qr/\Ain.gr:100001: /,
	'lines are counted rightly across blocks');

for my $missing (4, 12)
{
	like(
		refusal_of(write_inputs(substr gzipped($graph), 0, -$missing)),
		qr/\Ain.gr: damaged gzip data/,
		"a gzipped file without its last $missing bytes");
}

my ($path) = write_inputs($graph);
is(refusal_of("$path.gz"), 'in.gr.gz: No such file or directory', 'a missing file');
like(refusal_of(dirname($path)), qr/: is a directory\z/, 'a directory');

my (undef, $partial_sql) = run_script(['dimacs-to-sql', write_inputs("a 1 2 3\nbad\n")]);
$node->psql('postgres', $partial_sql);
is($node->safe_psql('postgres', "SELECT to_regclass('edges')"), '', 'a bad file leaves no table');

done_testing();
