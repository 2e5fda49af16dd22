# For tests that move whole databases: graphs of every kind, and checks on all of them at once.
package Byway::Graphs;

use strict;
use warnings;

use Byway::Test qw(script_path);
use Exporter qw(import);
use File::Find qw(find);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

our @EXPORT_OK = qw(
  new_node load_reference create_graphs start_long_build
  definitions cache_files
  eventually answers_exactly indexes_serve indexes_come_back follows_writes logged_no_trouble
);

my $ROOT = script_path('..');

# A running server that has the role "mapper", but no extension. The arguments are those of init(),
# and install_path for another installation.
sub new_node
{
	my ($name, %arguments) = @_;
	my $node =
	  PostgreSQL::Test::Cluster->new($name, install_path => delete $arguments{install_path});
	$node->init(%arguments);
	$node->append_conf('postgresql.conf', $_)
	  for 'search_path = regress', 'client_min_messages = warning', 'byway.refresh_delay = 0';
	$node->start;
	$node->safe_psql('postgres', 'CREATE ROLE mapper LOGIN');
	return $node;
}

# Adds the extension, and the Bellman-Ford reference of the SQL tests.
sub load_reference
{
	my ($node, $database, $version) = @_;
	my $option = defined $version ? " VERSION '$version'" : '';
	$node->safe_psql($database,
		"CREATE EXTENSION byway$option;\n" . slurp_file("$ROOT/sql/include/setup.sql"));
	return;
}

sub create_graphs
{
	my ($node, $database, $version) = @_;
	load_reference($node, $database, $version);
	$node->safe_psql($database, slurp_file("$ROOT/test/tap/lib/graphs.sql"));
	return;
}

# Returns a running job that takes far longer than any test lets it. Its graph is "large".
sub start_long_build
{
	my ($node, $database) = @_;
	my $job = $node->safe_psql(
		$database, q{
		CREATE TABLE large AS
		SELECT id, abs(hashint4(id)) % 20000 AS source, abs(hashint4(-id)) % 20000 AS target,
		       1 + id % 100 AS cost
		FROM generate_series(1, 60000) AS id;
		SELECT FROM byway.create_graph('large', 'large', directed => false);
		SELECT byway.create_index('large', 'ch', '{"witness_limit": 1000000, "core_degree": 1000000}');
	});
	$node->poll_query_until($database,
		"SELECT phase <> 'reading the table' FROM byway.jobs WHERE job = $job")
	  or die 'the build does not start';
	return $job;
}

# All that was said to create_graph() and create_index(). Reading it starts no worker.
sub definitions
{
	my ($node, $database) = @_;
	return $node->safe_psql(
		$database, q{
		SELECT jsonb_strip_nulls(to_jsonb(g)), i.*
		FROM byway._graph AS g LEFT JOIN byway._index AS i ON graph = id ORDER BY id, method
	});
}

# Whatever has the extension's name in its path, anywhere in the data directory.
sub cache_files
{
	my ($node) = @_;
	my @paths;
	find({wanted => sub { push @paths, $_ }, no_chdir => 1}, $node->data_dir);
	return grep { /byway/ } map { substr $_, length $node->data_dir } sort @paths;
}

sub eventually
{
	my ($node, $database, $condition, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return ok($node->poll_query_until($database, "SELECT $condition"), $name);
}

# Runs a query that lists what is wrong.
sub finds_nothing
{
	my ($node, $database, $query, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 2;
	return is($node->safe_psql($database, $query), '', $name);
}

# For all pairs of vertices, in the graphs that promise it.
sub answers_exactly
{
	my ($node, $database, $name) = @_;
	return finds_nothing(
		$node, $database, q{
		SELECT graph, verdict FROM byway.graphs, check_routes(graph, '{auto}') AS verdict
		WHERE when_stale = 'exact' AND graph <> 'large' AND verdict NOT LIKE 'all %'
	}, $name);
}

# Each index is current, sound, and right for all pairs when it is asked for by name.
sub indexes_serve
{
	my ($node, $database, $name) = @_;
	return finds_nothing(
		$node, $database, q{
		SELECT * FROM (
			SELECT graph, method,
			       CASE state WHEN 'ready' THEN check_routes(graph, ARRAY[method]) ELSE state END
			FROM byway.indexes WHERE graph <> 'large') AS found (graph, method, verdict)
		WHERE verdict NOT LIKE 'all %';
		SELECT graph, problem FROM byway.graphs, byway.verify(graph, 10) WHERE graph <> 'large';
	}, $name);
}

# After one statement that asks for routes, nothing here calls byway until the indexes are there.
# Those of a materialized view rely on no triggers, and so outlive an upgrade.
sub indexes_come_back
{
	my ($node, $database, $name) = @_;
	answers_exactly($node, $database, "$name: the first answers are exact");
	eventually(
		$node, $database, q{
		count(*) = (SELECT count(*) FROM byway._index)
		FROM byway._image JOIN byway._graph AS g ON g.id = graph, pg_control_system()
		WHERE method <> '' AND (system = system_identifier OR name = 'frozen')
	}, "$name: the indexes come back by themselves");
	indexes_serve($node, $database, "$name: they serve");
	return;
}

# Writes to each table of graphs.sql that has rows of its own.
sub follows_writes
{
	my ($node, $database, $name) = @_;
	$node->safe_psql($database, "UPDATE $_ SET cost = 7 - cost")
	  for qw(roads even ferries), q{"it's; ""odd"""."a.b"};
	answers_exactly($node, $database, "$name: answers follow writes");
	return;
}

sub logged_no_trouble
{
	my ($node) = @_;
	my @trouble = grep { /WARNING|PANIC|terminated by signal|byway worker.*exit code/ }
	  split /\n/, slurp_file($node->logfile);
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return is(join("\n", @trouble), '', $node->name . ' has logged no trouble');
}

1;
