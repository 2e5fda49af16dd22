# Writers, rollbacks, refreshes, DDL, maintenance and readers all at once: every answer is that of an
# independent search over the rows that its snapshot sees. It runs on a plain table and then on a
# partitioned one. The clients are in lib/stress.sql.
#
# BYWAY_STRESS=QUERIES[,SEED] sets how many routes the readers ask for each time. The seed fixes what
# each client draws, but not how the clients interleave.

use strict;
use warnings;

use Byway::Test qw(finish_client index_methods script_path start_client start_node);
use PostgreSQL::Test::Utils;
use Test::More;
use Time::HiRes qw(sleep);

my $READERS = 2;
my $WRITERS = 3;

my ($queries, $seed) = ($ENV{BYWAY_STRESS} || '7000') =~ /^(\d+)(?:,(\d+))?$/
  or die 'BYWAY_STRESS must be QUERIES or QUERIES,SEED';
$seed //= 1;
note "$queries queries, seed $seed";

my @SETTINGS = (
	'byway.bulk_rows = 20',
	'byway.refresh_delay = 15ms',
	'byway.refresh_wal_rate = 0',
	'max_worker_processes = 12',
	'autovacuum_naptime = 1s',
	'deadlock_timeout = 100ms',
	'client_min_messages = warning',
	'log_statement = none',
	'jit = off');

# For byway's own tables. The last makes an index, and drops it at its next turn.
my @MAINTENANCE = (
	'REINDEX TABLE CONCURRENTLY byway.%s',
	'REINDEX TABLE byway.%s',
	'VACUUM FULL byway.%s',
	'CLUSTER byway.%1$s USING %1$s_by_graph',
	'DROP INDEX IF EXISTS byway.extra; CREATE INDEX CONCURRENTLY extra ON byway.%s ((graph + 1))');

my $node;
srand $seed;

sub sql
{
	my ($query) = @_;
	return $node->safe_psql('postgres', $query);
}

my $sessions = 0;

# Gives each session random numbers of its own.
sub seeded
{
	my ($query) = @_;
	$sessions++;
	return "SELECT FROM setseed(hashtext('$seed $sessions') / 2 ^ 31); $query";
}

sub occurrences
{
	my ($client, $pattern) = @_;
	return sql("SELECT count(*) FROM events WHERE client = '$client' AND event LIKE '$pattern'");
}

sub has_occurred
{
	my ($client, @patterns) = @_;
	cmp_ok(occurrences($client, $_), '>', 0, "$client: $_") for @patterns;
	return;
}

sub set_up
{
	my ($is_partitioned) = @_;
	my $methods = join ',', index_methods();

	sql("\\set partitioned $is_partitioned\n\\set index_methods {$methods}\n" . join '',
		map { slurp_file(script_path("../test/tap/lib/stress$_.sql")) } '',
		qw(_functions _changes _turns));
	sql(seeded('CALL add_roads(300); CALL add_rules(100)'));
	sql(q{
		SELECT byway.create_graph(graph, edges, directed => directed, auto_refresh => auto_refresh)
		FROM graphs;
		SELECT byway.create_index(graph, key, value, background => false)
		FROM graphs, jsonb_each(indexes);
		SELECT byway.create_graph('turning', 'roads'), byway.set_turns('turning', 'turns', 'anywhere');
		SELECT byway.create_index('turning', 'cch', background => false);
	});
	return;
}

sub readers_are_running
{
	return sql("SELECT count(*) FROM pg_stat_activity WHERE query LIKE 'CALL run_reader%'");
}

# Every other command is for the log. Returns how many there were.
sub maintain_while_reading
{
	my $count = 0;

	while ($count == 0 || readers_are_running())
	{
		my $table = $count % 2 ? (qw(_image _job _index))[rand 3] : '_change';
		sql(sprintf $MAINTENANCE[$count++ % @MAINTENANCE], $table);
		sleep rand 0.3;
	}
	return $count;
}

sub run_clients
{
	my $share = int(($queries + $READERS - 1) / $READERS);
	my @others = map { start_client($node, seeded("CALL $_")) } 'run_keeper()',
	  ('run_writer()') x $WRITERS;
	my @readers = map { start_client($node, seeded("CALL run_reader($share)")) } 1 .. $READERS;

	cmp_ok(maintain_while_reading(), '>=', 2 * @MAINTENANCE, 'all maintenance has been done');
	is(finish_client($_), '', 'a reader finds no difference') for @readers;
	sql('INSERT INTO finished DEFAULT VALUES');
	is(finish_client($_), '', 'a client that writes finds no difference') for @others;
	return;
}

sub check_coverage
{
	note sql('SELECT client, event, count(*) FROM events GROUP BY 1, 2 ORDER BY 1, 2');
	note occurrences('writer', 'query: %') . ' further queries by writers';
	cmp_ok(occurrences('reader', 'query: %'), '>=', $queries, "the readers made $queries queries");

	has_occurred(
		'reader',
		map { "query: $_" } (
			'cch, auto by cch',
			'cch, auto by guided',
			'cch, cch by cch',
			'cch avoiding, auto by guided',
			'ch, auto by ch',
			'ch, auto by guided',
			'ch, auto by bidirectional',
			'ch avoiding, auto by guided',
			'both, auto by ch',
			'both, auto by cch',
			'both, auto by guided',
			'none, auto by bidirectional',
			'none avoiding, auto by bidirectional',
			'undirected, auto by cch',
			'undirected, auto by guided',
			'manual, auto by guided',
			'view, auto by ch',
			'view, auto by bidirectional',
			'% by dijkstra',
			'% by astar'));
	has_occurred('reader', map { "index: $_" } index_methods());
	has_occurred(
		'reader',
		map { "function: $_" } split /\n/,
		sql(q{
			SELECT proname FROM pg_proc
			WHERE pronamespace = 'byway'::regnamespace AND provolatile = 's'
			  AND proname !~ '^(_.*|route|cost|explain)$'
			ORDER BY 1
		}));
	has_occurred('writer', map { "query: % by $_" } qw(cch guided bidirectional));
	has_occurred('writer', qw(rise fall close reopen move relabel insert delete bulk));
	has_occurred('reader', map { "turns: $_" } qw(cch guided));
	has_occurred('writer', map { "$_ rule" } qw(add lift reprice));
	has_occurred('writer', 'release', 'rollback to', 'rollback');
	has_occurred('keeper', qw(reindex triggers view unlogged rewrite));
	has_occurred('keeper', map { "$_ guest" } qw(passing staying full));
	return;
}

sub check_aftermath
{
	is( sql(q{
			SELECT string_agg(DISTINCT name, ' ')
			FROM byway._job AS j JOIN byway._graph AS g ON g.id = j.graph
			WHERE automatic AND state = 'done'
		}),
		'all both cch ch none turning undirected view',
		'every graph with auto_refresh was refreshed');
	is(sql("SELECT error FROM byway.jobs WHERE state IN ('failed', 'cancelled')"),
		'', 'no job failed');

	sql("SELECT byway.reindex('manual'); SELECT byway.wait(graph) FROM graphs");
	sql("SELECT byway.wait('turning')");
	is(sql('SELECT graph, v.* FROM byway.graphs, byway.verify(graph) AS v'),
		'', 'all that is stored is sound');
	is(sql('SELECT count(*) FROM byway._change'), '0', 'the log ends up empty');
	is( sql('SELECT id FROM byway._part EXCEPT SELECT unnest(ARRAY[id, topology]) FROM byway._image'
		),
		'',
		'no part outlasts its images');
	unlike(
		slurp_file($node->logfile),
		qr/WARNING|ERROR:(?!  canceling autovacuum)|PANIC|terminated by signal|job .* failed/,
		'the server has logged no trouble');
	return;
}

for my $layout (qw(plain partitioned))
{
	note "on a $layout table";
	$node = start_node($layout, @SETTINGS);
	set_up($layout eq 'partitioned' ? 'true' : 'false');
	run_clients();
	check_coverage();
	check_aftermath();
	$node->stop;
}

done_testing();
