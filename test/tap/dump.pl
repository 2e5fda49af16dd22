# pg_dump and pg_restore keep the definitions, and the indexes are built again.

use strict;
use warnings;

use Byway::Graphs qw(
  create_graphs definitions eventually follows_writes indexes_come_back
  indexes_serve logged_no_trouble new_node
);
use PostgreSQL::Test::Utils;
use Test::More;

my $node = new_node('main');
my $folder = PostgreSQL::Test::Utils::tempdir();
my @psql = ('psql', '-Xq', '--set=ON_ERROR_STOP=1');
my @restore = ('pg_restore', '--exit-on-error');

create_graphs($node, 'postgres');
my $definitions = definitions($node, 'postgres');

sub dump_to
{
	my ($file, @options) = @_;
	$node->command_checks_all(['pg_dump', '--no-sync', "--file=$folder/$file", @options],
		0, [], [qr/^$/], "pg_dump @options");
	return "$folder/$file";
}

sub run_on
{
	my ($database, $program, @arguments) = @_;
	$node->command_checks_all([@$program, "--dbname=$database", @arguments],
		0, [], [qr/^$/], "$database: $program->[0]");
	return;
}

sub create_database
{
	my ($name, $options) = @_;
	$node->safe_psql('postgres', "CREATE DATABASE $name " . ($options // ''));
	return;
}

sub is_restored
{
	my ($database) = @_;
	is(definitions($node, $database), $definitions, "$database: the definitions are the same");
	indexes_come_back($node, $database, $database);
	follows_writes($node, $database, $database);
	return;
}

sub triggers
{
	my ($database) = @_;
	return $node->safe_psql($database, "SELECT count(*) FROM pg_trigger WHERE tgname ~ '^byway_'");
}

my $custom = dump_to('custom', '--format=custom');

sub test_plain
{
	my $script = dump_to('plain', '--format=plain');
	is_deeply([sort(slurp_file($script) =~ /^COPY byway\.(\w+)/mg)],
		[qw(_graph _index)], 'a dump has no images, log entries or jobs');

	create_database('plain');
	run_on('plain', \@psql, "--file=$script");
	is_restored('plain');
	is( $node->safe_psql(
			'plain', q{
			SELECT FROM byway.create_graph('later', 'roads');
			SELECT tracked FROM byway.graphs WHERE graph = 'later';
		}),
		't',
		'a new graph gets an id of its own');

	$node->safe_psql('plain', 'DROP EXTENSION byway');
	is(triggers('plain'), 0, 'restored triggers go with the extension');
	return;
}

sub test_custom
{
	create_database('custom');
	run_on('custom', \@restore, '--single-transaction', $custom);
	is_restored('custom');

	run_on('custom', \@restore, '--clean', '--if-exists', $custom);
	is_restored('custom');
	return;
}

sub test_parallel
{
	my $directory = dump_to('directory', '--format=directory', '--jobs=3');
	create_database('parallel');
	run_on('parallel', \@restore, '--jobs=3', $directory);
	is_restored('parallel');
	return;
}

# Whoever looks at byway's views starts workers, though the restore has yet to bring the triggers.
sub test_watched
{
	create_database('watched');
	run_on('watched', \@restore, '--section=pre-data', $custom);
	run_on('watched', \@restore, '--data-only', '--schema=byway', $custom);
	$node->safe_psql('watched',
		"SELECT byway.wait(graph) FROM byway.graphs WHERE graph <> 'frozen'");
	run_on('watched', \@restore, '--data-only', '--exclude-schema=byway', $custom);
	run_on('watched', \@restore, '--section=post-data', $custom);

	$node->safe_psql('watched', "SELECT byway.reindex('frozen')");
	eventually(
		$node, 'watched',
		"bool_and(state = 'ready') FROM byway.indexes",
		'watched: no index stays as it was built from an empty table');
	indexes_serve($node, 'watched', 'watched: they serve');
	return;
}

sub test_table_left_out
{
	my $dump = dump_to('partial', '--format=custom', '--exclude-table=regress.links|ferries');
	create_database('partial');
	run_on('partial', \@restore, $dump);

	my (undef, undef, $error) = $node->psql('partial', "SELECT byway.cost('inherited', 1, 2)");
	like(
		$error,
		qr/the table of graph "inherited" does not exist\nHINT: .*drop_graph/,
		'a graph whose table was left out says so');
	is($node->safe_psql('partial', 'SELECT graph FROM byway.graphs WHERE edges IS NULL'),
		'inherited', 'the view shows which it is');
	$node->command_ok(['pg_dump', '--no-sync', "--file=$folder/again", 'partial'],
		'it can be dumped again');

	$node->safe_psql('partial', "SELECT byway.drop_graph('inherited')");
	indexes_come_back($node, 'partial', 'the other graphs');
	return;
}

# Only a superuser can create the extension and fill its tables. The rest is the owner's.
sub test_restored_by_owner
{
	create_database('owned', 'OWNER mapper');
	$node->safe_psql('owned', 'CREATE EXTENSION byway');
	run_on('owned', \@restore, '--username=mapper', '--no-owner', '--no-privileges',
		'--no-comments', '--exclude-schema=byway', $custom);
	run_on('owned', \@restore, '--data-only', '--schema=byway', $custom);
	is_restored('owned');
	return;
}

# A table that is restored alone has triggers, but no graphs.
sub test_table_alone
{
	my $script = dump_to('table', '--table=regress.roads');
	create_database('alone');
	$node->safe_psql(
		'alone', q{
		CREATE EXTENSION byway;
		CREATE SCHEMA regress AUTHORIZATION mapper;
		CREATE TABLE other AS SELECT 1 AS id, 1 AS source, 2 AS target, 3 AS cost;
		SELECT byway.create_graph('other', 'other', auto_refresh => false);
	});
	run_on('alone', \@psql, '--username=mapper', "--file=$script");
	is( $node->safe_psql(
			'alone', "UPDATE roads SET cost = 1; SELECT pending_changes FROM byway.graphs"),
		'0',
		'its triggers leave alone the graph that has their number');

	$node->safe_psql(
		'alone', q{
		SET ROLE mapper;
		SELECT byway.create_graph('roads', 'roads');
		SELECT byway.drop_graph('roads');
	});
	is(triggers('alone'), 4, 'they give way to those of a new graph');
	return;
}

sub test_dumped_without_superuser
{
	my @dump = ('pg_dump', '--no-sync', "--file=$folder/unprivileged", '--username=mapper');
	$node->command_ok([@dump, '--exclude-table-data=byway.*'],
		'an owner of tables can dump them without the definitions');

	$node->safe_psql('postgres', 'GRANT pg_read_all_data TO mapper');
	$node->command_ok([@dump], 'with pg_read_all_data it can dump everything');
	like(slurp_file("$folder/unprivileged"), qr/^\d+\tpartitioned\t/m, 'the definitions too');
	create_database('unprivileged');
	run_on('unprivileged', \@psql, "--file=$folder/unprivileged");
	is_restored('unprivileged');
	return;
}

# A restore fills such a view before any index is back, and in one transaction no worker could help.
sub test_materialized_routes
{
	my $rows = $node->safe_psql(
		'postgres', q{
		CREATE MATERIALIZED VIEW by_name AS
		SELECT method, byway.cost('plain', 1, 2, method) FROM byway.indexes WHERE graph = 'plain'
		UNION ALL
		SELECT 'regions', count(*) FROM byway.regions('plain');
		TABLE by_name;
	});
	my $dump = dump_to('routes', '--format=custom');
	create_database('routes');
	run_on('routes', \@restore, '--single-transaction', $dump);
	is($node->safe_psql('routes', 'TABLE by_name'), $rows, 'a materialized view may name an index');
	return;
}

test_plain();
test_custom();
test_parallel();
test_watched();
test_table_left_out();
test_restored_by_owner();
test_table_alone();
test_dumped_without_superuser();
test_materialized_routes();
logged_no_trouble($node);

done_testing();
