# From release 1.0 to the present version, and on to one in which every function has gained an
# argument. scripts/test builds that release from the repository's history.

use strict;
use warnings;

use Byway::Graphs qw(
  answers_exactly create_graphs definitions eventually follows_writes indexes_serve
  logged_no_trouble new_node
);
use Byway::Installation;
use Byway::Test qw(load_helper_sql);
use PostgreSQL::Test::Utils;
use Test::More;

my $RELEASE = ($ENV{BYWAY_RELEASES} // '') . '/1.0';
my @EXTENSIONS = qw(byway byway_postgis);

plan skip_all => "the repository's history does not have release 1.0" unless -d $RELEASE;

my $node = new_node('main');
my $installation = Byway::Installation->new($node);
my $folder = PostgreSQL::Test::Utils::tempdir();
my %before;

sub sql
{
	my ($query, $database) = @_;
	return $node->safe_psql($database // 'postgres', $query);
}

sub set_workers
{
	my ($count) = @_;
	$node->append_conf('postgresql.conf', "byway.max_workers = $count");
	$installation->restart;
	return;
}

# Of all queries, through each kind of object. "regions" has none without a current index.
# The outline of an isochrone is not the same in all releases.
sub results
{
	my ($database, $left_out) = @_;
	return sql(
		qq{
		SELECT kind, name, CASE name WHEN 'isochrone' THEN ARRAY[cardinality(rows)::text] ELSE rows END
		FROM unnest('{view, stored, body}'::text[]) AS kind, released_calls, result_of(kind, name) AS rows
		WHERE is_query AND name <> '@{[$left_out // '']}' ORDER BY kind, position
	}, $database);
}

sub dump_to
{
	my ($name) = @_;
	$node->command_ok(['pg_dump', '--no-sync', '--format=custom', "--file=$folder/$name"],
		"pg_dump under $name");
	return "$folder/$name";
}

sub is_as_before
{
	my ($database, $name) = @_;
	answers_exactly($node, $database, "$name: the first answers are exact");
	eventually(
		$node, $database,
		"bool_and(state = 'ready') FROM byway.indexes",
		"$name: the indexes come back by themselves");
	indexes_serve($node, $database, "$name: they serve");
	is(definitions($node, $database), $before{definitions}, "$name: the definitions are the same");
	is(sql('TABLE grants', $database), $before{grants}, "$name: so are the grants");
	is(results($database), $before{results}, "$name: users' objects answer as before");

	for my $kind (qw(view body))
	{
		my @calls = map { "SELECT FROM result_of('$kind', '$_')" } split /\n/,
		  sql('SELECT name FROM released_calls WHERE NOT is_query ORDER BY position');
		is(($node->psql($database, join ";\n", @calls))[2],
			'', "$name: each $kind that writes works");
	}
	return;
}

sub restores
{
	my ($dump, $database) = @_;
	sql("CREATE DATABASE $database");
	$node->command_checks_all(['pg_restore', '--exit-on-error', "--dbname=$database", $dump],
		0, [], [qr/^$/], "$database: pg_restore");
	is_as_before($database, $database);
	return;
}

# Faults of release 1.0 whose wrong answers last: a partition that is gone, an entry that the log's
# index lacks, and a job that is taken for the cause of crashes.
sub store_faults
{
	sql(q{
		CREATE TABLE haunted (LIKE edge) PARTITION BY RANGE (id);
		CREATE TABLE staying PARTITION OF haunted FOR VALUES FROM (0) TO (100);
		INSERT INTO haunted SELECT * FROM ring();
		CALL create_graph_with('haunted', 'haunted', '{cch}');
		CREATE TABLE going PARTITION OF haunted DEFAULT;
		INSERT INTO haunted VALUES (100, 1, 4, 1, -1);
		DROP TABLE going;

		CREATE TABLE lossy AS SELECT * FROM ring();
		CALL create_graph_with('lossy', 'lossy', '{ch}');
		INSERT INTO byway._job (graph, method, state, reread, automatic, changes, signature, ended_at,
		                        error_code, error)
		SELECT id, 'ch', 'failed', false, true, 0, 1, now(), '57P02', 'cut off by a crash'
		FROM byway._graph WHERE name = 'lossy';
	});

	my ($reader, $admin) = map { $node->background_psql('postgres') } 1, 2;
	$reader->query_safe('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
	$admin->query_until(qr/sent/, "\\echo sent\nREINDEX TABLE CONCURRENTLY byway._change;\n");
	eventually(
		$node, 'postgres',
		"phase = 'waiting for old snapshots' FROM pg_stat_progress_create_index",
		'REINDEX is about to put its index in place');
	sql('INSERT INTO lossy VALUES (6, 1, 4, 2, -1)');
	$_->quit for $reader, $admin;

	is(sql("SELECT byway.cost('haunted', 1, 4), byway.cost('lossy', 1, 4)"),
		'1|30', 'release 1.0 has stored wrong answers');
	return;
}

sub use_release
{
	$installation->install($RELEASE);
	set_workers(0);
	create_graphs($node, 'postgres');
	load_helper_sql($node, 'users_objects.sql');
	is(sql("SELECT DISTINCT extversion FROM pg_extension WHERE extname ~ '^byway'"),
		'1.0', 'release 1.0 is installed');
	is(sql('TABLE uncalled'), '', 'users have objects over all its functions');
	store_faults();

	%before = (
		results => results('postgres'),
		without_regions => results('postgres', 'regions'),
		grants => sql('TABLE grants'));
	sql(q{
		UPDATE parts SET cost = cost + 1 WHERE id < 9;
		DELETE FROM ferries WHERE id = 2;
		UPDATE roads SET cost = cost + 2 WHERE id % 2 = 0;
	});
	$before{job} = sql("SELECT byway.create_index('partitioned', 'labels')");
	$before{definitions} = definitions($node, 'postgres');
	return dump_to('1.0');
}

# No worker runs yet, so that whatever is lost would show.
sub test_before_update
{
	$installation->install;
	set_workers(0);
	answers_exactly($node, 'postgres', 'new files: answers are exact');
	is(results('postgres', 'regions'), $before{without_regions},
		"new files: users' objects answer");
	is(sql('SELECT DISTINCT format FROM byway._image'),
		'3', 'new files: the images are of format 3');
	is( sql(q{
			SELECT graph, method, verdict FROM byway.indexes, check_routes(graph, ARRAY[method]) AS verdict
			WHERE graph = 'town' AND verdict NOT LIKE 'all %'
		}),
		'',
		'new files: a query that names such an index is answered exactly');
	follows_writes($node, 'postgres', 'new files');
	is(sql("SELECT state FROM byway.jobs WHERE job = $before{job}"),
		'queued', 'the job still waits');
	like(
		($node->psql('postgres', 'ALTER EXTENSION byway_postgis UPDATE'))[2],
		qr/HINT:  Run ALTER EXTENSION byway UPDATE first/,
		'byway_postgis cannot go ahead of byway');
	return;
}

sub test_update
{
	sql("ALTER EXTENSION $_ UPDATE") for @EXTENSIONS;
	set_workers(4);
	is_as_before('postgres', 'updated');
	is(sql('SELECT count(*) FROM byway._image WHERE format = 3'),
		'0', 'no image of format 3 is left');
	is(sql("SELECT state FROM byway.jobs WHERE job = $before{job}"),
		'done', 'the queued job is done');
	is(sql('REINDEX TABLE byway._change; SELECT count(*) FROM byway._change'),
		'0', 'no log entry of the release is left to come back');
	return;
}

# Scripts for a version "later", which add an argument to each function as a real one would.
sub invent_later_version
{
	my $scripts = $installation->extension_folder;
	for my $extension (@EXTENSIONS)
	{
		my ($version) = slurp_file("$scripts/$extension.control") =~ /default_version = '(.*)'/;
		append_to_file("$scripts/$extension.control", "default_version = 'later'\n");
		my $names = sql(
			qq{
			SELECT proname FROM pg_proc AS p
			JOIN pg_depend ON (classid, objid, deptype) = ('pg_proc'::regclass, p.oid, 'e')
			JOIN pg_extension AS e ON e.oid = refobjid
			WHERE extname = '$extension' AND proname !~ '^_'
		});
		for my $name (split /\n/, $names)
		{
			my $draft =
			  sql("SET search_path = ''; SELECT pg_get_functiondef('byway.$name'::regproc)");
			$draft =~ s/byway\.$name(\(.*?)(, OUT |\)\n)/byway._draft$1, later text = 'soon'$2/;
			append_to_file(
				"$scripts/$extension--$version--later.sql",
				"$draft;\nCALL byway._redefine('$name');\n");
		}
	}
	return;
}

sub test_added_arguments
{
	my ($release_dump) = @_;
	my $session = $node->background_psql('postgres');
	my $cost =
	  $session->query_safe("PREPARE kept AS SELECT byway.cost('town', 0, 8); EXECUTE kept");

	invent_later_version();
	sql("ALTER EXTENSION $_ UPDATE") for @EXTENSIONS;
	is( sql(q{
			SELECT count(*), count(*) FILTER (WHERE 'later' = ANY (proargnames)) FROM pg_proc
			WHERE pronamespace = 'byway'::regnamespace AND proname IN (SELECT name FROM released_calls)
		}),
		'25|25',
		'each function has gained an argument, and none is overloaded');
	is(sql("SELECT byway.cost('town', 0, 8, later => 'now')"), $cost, 'a new call can give it');
	is($session->query_safe('EXECUTE kept'), $cost, 'a prepared statement still runs');
	$session->quit;
	is_as_before('postgres', 'with more arguments');
	restores(dump_to('later'), 'later_from_later');
	restores($release_dump, 'later_from_release');
	return;
}

sub test_breaking_drafts
{
	my $cost = 'graph text, start_vid bigint, end_vid bigint, method text = NULL';
	my %drafts = (
		'a lost argument' => "($cost) RETURNS float8",
		'a renamed argument' =>
		  "($cost, lenient boolean = NULL, avoid bigint[] = NULL) RETURNS float8",
		'another result' =>
		  "($cost, missing_ok boolean = NULL, avoid bigint[] = NULL) RETURNS real",
		'a lost default' => '(graph text, start_vid bigint, end_vid bigint, method text,'
		  . ' missing_ok boolean, avoid bigint[]) RETURNS float8');

	like(
		(   $node->psql(
				'postgres', "BEGIN; CREATE FUNCTION byway._draft$drafts{$_} RETURN 1;
				             CALL byway._redefine('cost')"))[2],
		qr/would break calls of the old one/,
		"an upgrade script cannot bring $_") for sort keys %drafts;

	is( sql(q{
			BEGIN;
			CREATE FUNCTION early_cost(text, bigint, bigint) RETURNS float8
			AS '$libdir/byway', 'byway_cost' LANGUAGE c;
			SELECT early_cost('town', 0, 8) = byway.cost('town', 0, 8);
			ROLLBACK;
		}),
		't',
		'the library serves a function that is still declared with fewer arguments');
	return;
}

my $release_dump = use_release();
test_before_update();
test_update();
restores(dump_to('the present version'), 'present_from_present');
restores($release_dump, 'present_from_release');
test_breaking_drafts();
test_added_arguments($release_dump);
logged_no_trouble($node);

done_testing();
