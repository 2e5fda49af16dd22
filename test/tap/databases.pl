# Databases are copied, moved and dropped, and so is the extension, also during a build.

use strict;
use warnings;

use Byway::Graphs qw(
  cache_files create_graphs eventually follows_writes indexes_serve load_reference logged_no_trouble
  new_node start_long_build
);
use PostgreSQL::Test::Utils;
use Test::More;

my $node = new_node('main');

sub sql
{
	my ($query, $database) = @_;
	return $node->safe_psql($database // 'postgres', $query);
}

sub nothing_is_left
{
	my ($name) = @_;
	eventually(
		$node, 'postgres',
		"NOT EXISTS (SELECT FROM pg_stat_activity WHERE backend_type = 'byway worker')",
		"$name: no worker is left");
	is_deeply([cache_files($node)], [], "$name: no file is left");
	return;
}

sub build_resumes
{
	my ($database, $job, $name) = @_;
	return eventually(
		$node,
		$database,
		"pid IN (SELECT pid FROM pg_stat_activity WHERE datname = '$database')"
		  . " FROM byway.jobs WHERE job = $job",
		"$name: the build starts again");
}

sub test_templates
{
	my $images = "SELECT id FROM byway._image WHERE method <> '' ORDER BY id";
	sql('CREATE DATABASE original');
	create_graphs($node, 'original');
	my $job = start_long_build($node, 'original');
	my $built = sql($images, 'original');

	for my $strategy (qw(wal_log file_copy))
	{
		sql("CREATE DATABASE $strategy TEMPLATE original STRATEGY $strategy");
		my $oid = sql("SELECT oid FROM pg_database WHERE datname = '$strategy'");
		is_deeply([grep { m{/$oid/} } cache_files($node)], [], "$strategy: no file is copied");

		indexes_serve($node, $strategy, "$strategy: the indexes serve at once");
		is(sql($images, $strategy), $built, "$strategy: none was built again");
		build_resumes($strategy, $job, $strategy);
		follows_writes($node, $strategy, $strategy);
		sql("DROP DATABASE $strategy");

		indexes_serve($node, 'original', "$strategy: the template is as it was");
		build_resumes('original', $job, "$strategy, in the template");
	}

	sql(q{
		SET allow_in_place_tablespaces = on;
		CREATE TABLESPACE elsewhere LOCATION '';
		ALTER DATABASE original SET TABLESPACE elsewhere;
	});
	indexes_serve($node, 'original', 'the indexes serve in another tablespace');
	is_deeply([grep { !m{^/pg_tblspc/} } cache_files($node)], [], 'their files are there too');
	build_resumes('original', $job, 'in another tablespace');

	sql('DROP DATABASE original WITH (FORCE); DROP TABLESPACE elsewhere');
	nothing_is_left('DROP DATABASE');
	return;
}

# Counts the rows of every catalog of the database, but for statistics.
sub catalog_sizes
{
	return sql(
		q{
		SELECT format('SELECT %L, count(*) FROM %s', relname, oid::regclass) FROM pg_class
		WHERE relnamespace = 'pg_catalog'::regnamespace AND relkind = 'r' AND NOT relisshared
		  AND relname !~ '^pg_statistic' ORDER BY relname \gexec
	});
}

sub test_drop_extension
{
	my $before = catalog_sizes();
	create_graphs($node, 'postgres');
	sql('ALTER TABLE parts DETACH PARTITION odd');
	start_long_build($node, 'postgres');

	sql('BEGIN; DROP EXTENSION byway; ROLLBACK');
	is(sql("SELECT state FROM byway.jobs WHERE graph = 'large'"),
		'running', 'a DROP EXTENSION that is rolled back stops no build');
	is(sql("SELECT check_routes('plain')"), 'all 64 pairs right', 'and loses no index');

	my $session = $node->background_psql('postgres');
	$session->query_safe("SELECT byway.cost('plain', 1, 2); UPDATE links SET cost = cost + 1");
	sql('DROP EXTENSION byway');
	nothing_is_left('DROP EXTENSION');
	is(sql("SELECT to_regnamespace('byway'), count(*) FROM pg_trigger"),
		'|0', 'nor its schema, nor a trigger');
	is($session->query_safe('UPDATE links SET cost = 1; SELECT max(cost) FROM links'),
		'1', 'a session that has used it goes on');
	$session->quit;

	sql(q{DROP SCHEMA regress, "it's; ""odd""" CASCADE});
	is(catalog_sizes(), $before, 'without the tables, the catalogs are as they were');
	return;
}

# The new graph and its job get the numbers that the old ones had.
sub test_replace_extension
{
	load_reference($node, 'postgres');
	start_long_build($node, 'postgres');
	sql(q{
		BEGIN;
		DROP EXTENSION byway;
		CREATE EXTENSION byway;
		CREATE TABLE roads AS SELECT * FROM ring();
		SELECT byway.create_graph('g', 'roads');
		SELECT byway.create_index('g');
		COMMIT;
	});
	is(sql("SELECT byway.wait('g', '$PostgreSQL::Test::Utils::timeout_default s')"),
		't', 'a worker does not outlive the extension that started it');
	indexes_serve($node, 'postgres', 'the new graph has an index of its own');

	sql('DROP EXTENSION byway; DROP SCHEMA regress CASCADE');
	nothing_is_left('DROP EXTENSION again');
	return;
}

sub test_drop_with_owner
{
	sql(q{
		CREATE ROLE installer SUPERUSER;
		SET ROLE installer;
		CREATE EXTENSION byway;
		RESET ROLE;
		CREATE TABLE public.line AS SELECT 1 AS id, 1 AS source, 2 AS target, 3 AS cost;
		SELECT byway.create_graph('line', 'public.line');
		DROP OWNED BY installer;
	});
	is(sql("SELECT to_regnamespace('byway'), count(*) FROM pg_trigger"),
		'|0', 'DROP OWNED takes the extension');
	nothing_is_left('DROP OWNED');
	return;
}

test_templates();
test_drop_extension();
test_replace_extension();
test_drop_with_owner();
logged_no_trouble($node);

done_testing();
