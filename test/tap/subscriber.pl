# Graphs on a subscriber of logical replication follow what it applies.

use strict;
use warnings;

use Byway::Graphs qw(
  answers_exactly create_graphs eventually indexes_serve load_reference logged_no_trouble new_node
);
use Test::More;

my $publisher = new_node('publisher', allows_streaming => 'logical');
my $subscriber = new_node('subscriber');
my $source = $publisher->connstr('postgres') =~ s/'/''/gr;

create_graphs($publisher, 'postgres');
load_reference($subscriber, 'postgres');

# Here "roads" is partitioned, and has its columns in another order.
$subscriber->safe_psql(
	'postgres', q{
	CREATE TABLE roads (reverse_cost float8, cost float8, target bigint, source bigint,
	                    id bigint PRIMARY KEY) PARTITION BY RANGE (id);
	CREATE TABLE low PARTITION OF roads FOR VALUES FROM (0) TO (10);
	CREATE TABLE high PARTITION OF roads DEFAULT;
	CREATE TABLE links (LIKE edge, PRIMARY KEY (id));
	CREATE VIEW slow_links AS SELECT id, source, target, 2 * cost AS cost, reverse_cost FROM links;
	CALL create_graph_with('links', 'links', '{ch, cch}');
	CALL create_graph_with('roads', 'roads', '{ch, cch}');
	CALL create_graph_with('view', 'slow_links', '{ch}');
});
$publisher->safe_psql(
	'postgres', q{
	ALTER TABLE roads ADD PRIMARY KEY (id);
	ALTER TABLE links ADD PRIMARY KEY (id);
	CREATE PUBLICATION edges FOR TABLE roads, ONLY links;
});

sub subscribe
{
	my ($name) = @_;
	$subscriber->safe_psql('postgres',
		"CREATE SUBSCRIPTION $name CONNECTION '$source' PUBLICATION $name");
	return eventually(
		$subscriber, 'postgres',
		"bool_and(srsubstate = 'r') FROM pg_subscription_rel",
		"$name: the initial copy ends");
}

# Runs each of the statements on both tables, in one transaction.
sub publish
{
	my (@statements) = @_;
	my @all = map { (s/%s/roads/gr, s/%s/ONLY links/gr =~ s/INTO ONLY/INTO/r) } @statements;
	$publisher->safe_psql('postgres', join ';', 'BEGIN', @all, 'COMMIT');
	$publisher->wait_for_catchup('edges');
	return;
}

sub has_followed
{
	my ($name) = @_;
	is($subscriber->safe_psql('postgres', 'SELECT DISTINCT state FROM byway.indexes'),
		'stale', "$name: the indexes know of it");
	answers_exactly($subscriber, 'postgres', "$name: answers are exact");
	$subscriber->safe_psql('postgres',
		'SELECT byway.reindex(graph, background => false) FROM byway.graphs');
	return;
}

sub test_changes
{
	subscribe('edges');
	has_followed('the initial copy');

	publish('UPDATE %s SET cost = 7 - cost WHERE id % 2 = 0');
	is($subscriber->safe_psql('postgres', "SELECT method, reads_table FROM ask('links', 1, 2)"),
		'cch|f', 'changes are answered from the log');
	has_followed('UPDATE');

	publish('INSERT INTO %s VALUES (100, 1, 50, 0, 0), (101, 50, 2, 0, 0)');
	has_followed('INSERT');
	publish('DELETE FROM %s WHERE id % 3 = 0');
	has_followed('DELETE');
	publish('UPDATE %s SET id = id + 200, cost = 0 WHERE id < 9');
	has_followed('a move to another partition');
	publish(
		'INSERT INTO %s SELECT id + 1000, source, target, cost, reverse_cost FROM tangle(4, 1100)',
		'DELETE FROM %s WHERE id > 1010');
	has_followed('a bulk change');
	publish('TRUNCATE %s');
	has_followed('TRUNCATE');

	$subscriber->safe_psql('postgres',
		'SELECT byway.alter_graph(graph, auto_refresh => true) FROM byway.graphs');
	publish('INSERT INTO %s SELECT * FROM ring()');
	eventually(
		$subscriber, 'postgres',
		"bool_and(edge_count = 5) FROM byway._image",
		'applying a change starts the refreshes');
	indexes_serve($subscriber, 'postgres', 'their indexes serve');
	$subscriber->safe_psql('postgres', 'DROP SUBSCRIPTION edges');
	return;
}

# Such a publication has byway's own tables, in which the publisher's graphs have the same numbers
# as the subscriber's.
sub test_all_tables
{
	$publisher->safe_psql(
		'postgres', q{
		SELECT byway.alter_graph('plain', auto_refresh => false);
		DROP TABLE parts, ferries, "it's; ""odd"""."a.b";
		INSERT INTO roads VALUES (6, 1, 4, 1, -1);
		CREATE PUBLICATION everything FOR ALL TABLES;
	});
	my $graphs = 'SELECT graph, edges, auto_refresh FROM byway.graphs ORDER BY 1';
	$subscriber->safe_psql(
		'postgres', q{
		SELECT byway.alter_graph(graph, auto_refresh => false) FROM byway.graphs;
		DELETE FROM roads;
		DELETE FROM links;
	});
	my $own_graphs = $subscriber->safe_psql('postgres', $graphs);
	my $has_started = subscribe('everything');
	answers_exactly($subscriber, 'postgres', "the publisher's log is not taken for its own");
	return unless $has_started;

	$publisher->safe_psql(
		'postgres', q{
		SELECT byway.alter_graph('plain', auto_refresh => true);
		SELECT byway.wait('plain');
		SELECT byway.drop_graph('manual');
		UPDATE links SET cost = 3;
	});
	$publisher->wait_for_catchup('everything');
	is($subscriber->safe_psql('postgres', $graphs), $own_graphs, 'its graphs stay its own');
	is($subscriber->safe_psql('postgres', "SELECT byway.cost('links', 1, 4)"),
		'3', 'they follow the edges');
	return;
}

test_changes();
test_all_tables();
logged_no_trouble($_) for $publisher, $subscriber;

done_testing();
