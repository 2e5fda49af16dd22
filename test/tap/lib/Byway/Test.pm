# What byway's TAP tests share. scripts/test runs them, with byway installed and on PATH.
package Byway::Test;

use strict;
use warnings;

use Cwd qw(abs_path);
use Exporter qw(import);
use File::Basename qw(dirname);
use IPC::Run;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

our @EXPORT_OK = qw(
  all_methods index_methods methods_for
  await_standbys start_node start_client finish_client
  create_grid load_dimacs load_helper_sql
  force_parallel real_data_or_skip run_script script_path write_temp_file
);

my $LIB = abs_path(dirname(__FILE__) . '/..');
my $SCRIPTS = abs_path("$LIB/../../../scripts");

# The methods that create_index() builds. A new one listed here is checked on every real network.
sub index_methods
{
	return qw(ch arcflags chase labels cch containers multilevel acyclic);
}

# Every value of a query's "method" argument.
sub all_methods
{
	return (qw(dijkstra bidirectional astar), index_methods(), 'auto');
}

# Those of the methods that a graph can run with their default options.
sub methods_for
{
	my ($node, $graph, @methods) = @_;
	my ($has_points, $vertices) = split /[|]/, $node->safe_psql(
		'postgres', qq{
		SELECT num_nonnulls(x1_column, geom_column), vertex_count
		FROM byway.graphs JOIN byway._graph ON name = graph WHERE graph = '$graph'
	});
	my %can_run = (astar => $has_points, containers => $has_points && $vertices <= 100_000);
	return grep { $can_run{$_} // 1 } @methods;
}

# Returns a running server that has the extension in its database "postgres". The settings
# are lines for postgresql.conf.
sub start_node
{
	my ($name, @settings) = @_;
	my $node = PostgreSQL::Test::Cluster->new($name);
	$node->init;
	$node->append_conf('postgresql.conf', $_) for @settings;
	$node->start;
	$node->safe_psql('postgres', 'CREATE EXTENSION byway');
	return $node;
}

# The name of the setting that gives every query a parallel worker.
sub force_parallel
{
	my ($node) = @_;
	return $node->pg_version >= 16 ? 'debug_parallel_query' : 'force_parallel_mode';
}

# Starts a session that runs some SQL by itself, up to the first error.
sub start_client
{
	my ($node, $sql) = @_;
	my $script = write_temp_file('client.sql', $sql);
	my @psql = ('psql', '-XAtq', '--set=ON_ERROR_STOP=1', "--file=$script");
	my $process = IPC::Run::start([@psql, $node->connstr('postgres')],
		'<', '/dev/null', '>', '/dev/null', '2>', "$script.errors");
	return {process => $process, errors => "$script.errors"};
}

# Waits for such a session to end, and returns its error output.
sub finish_client
{
	my ($client) = @_;
	$client->{process}->finish;
	return slurp_file($client->{errors});
}

# Returns the directory of real networks, or skips the whole test if there is none.
sub real_data_or_skip
{
	my $directory = $ENV{BYWAY_DATA} // '';
	plan skip_all => "no real networks in \"$directory\"; set BYWAY_DATA" unless -d $directory;
	return $directory;
}

sub script_path
{
	my ($name) = @_;
	return "$SCRIPTS/$name";
}

# Runs [NAME, ARGUMENT...] from scripts/, and returns its exit status, output and error output.
sub run_script
{
	my ($command, $input) = @_;
	my ($name, @arguments) = @$command;
	my ($stdout, $stderr);
	IPC::Run::run([script_path($name), @arguments], \($input // ''), \$stdout, \$stderr);
	return (($? & 127) ? 128 + ($? & 127) : $? >> 8, $stdout, $stderr);
}

# Creates a table of edges from a DIMACS graph and, if given, its coordinates.
sub load_dimacs
{
	my ($node, $table, @files) = @_;
	my ($status, $sql, $error) = run_script(['dimacs-to-sql', '--table', $table, @files]);
	die $error if $status != 0;
	$node->safe_psql('postgres', $sql);
	return;
}

# A graph on a table of the same name: a square grid of two-way streets with uneven costs. Any
# coordinates give right answers.
sub create_grid
{
	my ($node, $name, $side) = @_;
	$node->safe_psql(
		'postgres', qq{
		CREATE TABLE $name AS
		SELECT 2 * v + down AS id, v AS source, v + CASE down WHEN 1 THEN $side ELSE 1 END AS target,
		       100 + hashint4(2 * v + down) % 50 AS cost
		FROM generate_series(0, $side * $side - 1) AS v, generate_series(0, 1) AS down
		WHERE CASE down WHEN 1 THEN v / $side ELSE v % $side END < $side - 1;
		SELECT byway.create_graph('$name', '$name', directed => false,
		                          coordinates => '{source, source, target, target}');
	});
	return;
}

# Returns when they have all that is committed. Workers commit without a flush, and so does a
# transaction that has written no WAL, hence the message.
sub await_standbys
{
	my ($primary, @standbys) = @_;
	$primary->safe_psql('postgres', "SELECT pg_logical_emit_message(true, 'flush', '')");
	$primary->wait_for_catchup($_) for @standbys;
	return;
}

# Runs one of the SQL files in test/tap/lib.
sub load_helper_sql
{
	my ($node, $name) = @_;
	$node->safe_psql('postgres', slurp_file("$LIB/$name"));
	return;
}

# Writes exactly these bytes to a file that lasts as long as the test, and returns its path.
sub write_temp_file
{
	my ($name, $bytes) = @_;
	my $path = PostgreSQL::Test::Utils::tempdir() . "/$name";
	open my $file, '>:raw', $path or die "$path: $!";
	print {$file} $bytes;
	close $file or die "$path: $!";
	return $path;
}

1;
