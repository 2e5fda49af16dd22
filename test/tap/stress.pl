# Writers, rollbacks, refreshes and readers all at once: every answer is that of an independent
# search over the rows that its snapshot sees. The clients are in lib/stress.sql.
#
# BYWAY_STRESS=QUERIES[,SEED] sets how many queries the readers make. The seed fixes what each
# client draws, but not how the clients interleave.

use strict;
use warnings;

use Byway::Test qw(finish_client load_helper_sql start_client start_node);
use PostgreSQL::Test::Utils;
use Test::More;

my $READERS = 2;
my $WRITERS = 3;

my ($queries, $seed) = ($ENV{BYWAY_STRESS} || '7000') =~ /^(\d+)(?:,(\d+))?$/
  or die 'BYWAY_STRESS must be QUERIES or QUERIES,SEED';
$seed //= 1;
note "$queries queries, seed $seed";

my $node = start_node(
	'main',
	'byway.bulk_rows = 20',
	'byway.refresh_delay = 15ms',
	'byway.refresh_wal_rate = 0',
	'max_worker_processes = 12',
	'autovacuum_naptime = 1s',
	'client_min_messages = warning',
	'log_statement = none',
	'jit = off');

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

load_helper_sql($node, 'stress.sql');
sql(seeded('CALL add_roads(300)'));
sql(q{
	SELECT byway.create_graph(graph, 'roads', directed => directed, auto_refresh => auto_refresh)
	FROM graphs;
	SELECT byway.create_index(graph, key, value, background => false)
	FROM graphs, jsonb_each(indexes);
});

my $share = int(($queries + $READERS - 1) / $READERS);
my @others = map { start_client($node, seeded("CALL $_")) } 'run_keeper()',
  ('run_writer()') x $WRITERS;
my @readers = map { start_client($node, seeded("CALL run_reader($share)")) } 1 .. $READERS;

is(finish_client($_), '', 'a reader finds no difference') for @readers;
sql('INSERT INTO finished DEFAULT VALUES');
is(finish_client($_), '', 'a client that writes finds no difference') for @others;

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
		'manual, auto by guided'));
has_occurred('writer', map { "query: % by $_" } qw(cch guided bidirectional));
has_occurred('writer', qw(rise fall close reopen move relabel insert delete bulk));
has_occurred('writer', 'release', 'rollback to', 'rollback');
has_occurred('keeper', 'reindex');

is( sql(q{
		SELECT string_agg(DISTINCT name, ' ')
		FROM byway._job AS j JOIN byway._graph AS g ON g.id = j.graph
		WHERE automatic AND state = 'done'
	}),
	'both cch ch none undirected',
	'every graph with auto_refresh was refreshed');
is(sql("SELECT error FROM byway.jobs WHERE state IN ('failed', 'cancelled')"), '', 'no job failed');

sql("SELECT byway.reindex('manual'); SELECT byway.wait(graph) FROM graphs");
is(sql('SELECT graph, v.* FROM graphs, byway.verify(graph) AS v'),
	'', 'all that is stored is sound');
is(sql('SELECT count(*) FROM byway._change'), '0', 'the log ends up empty');
is(sql('SELECT id FROM byway._part EXCEPT SELECT unnest(ARRAY[id, topology]) FROM byway._image'),
	'', 'no part outlasts its images');
unlike(
	slurp_file($node->logfile),
	qr/WARNING|ERROR:(?!  canceling autovacuum)|PANIC|terminated by signal|job .* failed/,
	'the server has logged no trouble');

done_testing();
