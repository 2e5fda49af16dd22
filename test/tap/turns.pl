# Turn rules follow writes on a standby, are refreshed by workers, and survive a dump.

use strict;
use warnings;

use Byway::Graphs qw(definitions eventually load_reference logged_no_trouble new_node);
use Byway::Test qw(await_standbys);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $ASK = "SELECT method, cost FROM byway.explain('g', 1, 4)";
my $primary = new_node('primary', allows_streaming => 1);
my $standby = PostgreSQL::Test::Cluster->new('standby');

sub sql
{
	my ($query, $database) = @_;
	return $primary->safe_psql($database // 'postgres', $query);
}

sub answers
{
	my ($expected, $name) = @_;
	await_standbys($primary, $standby);
	like($_->safe_psql('postgres', $ASK), $expected, $_->name . ": $name") for $primary, $standby;
	return;
}

load_reference($primary, 'postgres');
sql(q{
	CREATE TABLE roads AS SELECT * FROM ring();
	CREATE TABLE "Odd rules" ("The path" integer[], cost numeric) PARTITION BY LIST (cost);
	CREATE TABLE bans PARTITION OF "Odd rules" FOR VALUES IN (NULL);
	CREATE TABLE tolls PARTITION OF "Odd rules" DEFAULT;
	INSERT INTO tolls VALUES ('{2,3}', 4);
	SELECT byway.create_graph('g', 'roads', auto_refresh => false);
	SELECT byway.create_index('g', 'cch', background => false);
	SELECT byway.set_turns('g', '"Odd rules"', path => 'The path');
});
eventually($primary, 'postgres', "state = 'ready' FROM byway.indexes", 'the index comes back');

$primary->backup('base');
$standby->init_from_backup($primary, 'base', has_streaming => 1);
$standby->start;
answers(qr/^cch\|34$/, 'a penalty counts');
sql("INSERT INTO bans VALUES ('{1,2,3}')");
answers(qr/^(cch|guided)\|50$/, 'so does a ban in a partition');
sql("SELECT byway.reindex('g'); SELECT byway.wait('g')");
answers(qr/^cch\|50$/, 'and after a refresh');
sql('DELETE FROM "Odd rules" WHERE cost IS NULL');
answers(qr/^(cch|guided)\|34$/, 'the ban is lifted');
sql('UPDATE roads SET reverse_cost = 1 WHERE id = 4');
answers(qr/^guided\|1$/, 'the other direction of a street opens');
sql('UPDATE roads SET reverse_cost = -1; ALTER TABLE "Odd rules" DETACH PARTITION tolls');
answers(qr/\|30$/, 'a partition takes its rules with it');

sql("INSERT INTO bans VALUES ('{1,2}'); SELECT byway.alter_graph('g', auto_refresh => true)");
eventually($primary, 'postgres', "state = 'ready' FROM byway.indexes", 'a worker refreshes');
is(sql("SELECT * FROM byway.verify('g')"), '', 'what it stores is sound');

my $dump = PostgreSQL::Test::Utils::tempdir() . '/dump';
$primary->command_ok(['pg_dump', '--no-sync', '--format=custom', "--file=$dump"], 'pg_dump');
sql("CREATE DATABASE $_") for qw(whole partial);
$primary->command_ok(['pg_restore', '--exit-on-error', '--dbname=whole', $dump], 'pg_restore');
is(definitions($primary, 'whole'), definitions($primary, 'postgres'), 'the turns are as they were');
is(sql("SELECT FROM byway.wait('g'); $ASK", 'whole'), 'cch|50', 'and hold');
is(sql("DELETE FROM bans; SELECT byway.cost('g', 1, 4)", 'whole'), '30', 'their table is tracked');

$primary->command_ok(
	[
		'pg_dump', '--no-sync', '--format=custom', "--file=$dump",
		'-T', '*."Odd rules"', '-T', '*.bans',
		'-T', '*.tolls'
	],
	'pg_dump without the rules');
$primary->command_ok(['pg_restore', '--exit-on-error', '--dbname=partial', $dump], 'pg_restore');
logged_no_trouble($primary);
like(
	($primary->psql('partial', $ASK))[2],
	qr/table of turn rules of graph "g" does not exist.*drop_turns/s,
	'no route ignores rules that were lost');
is(sql("SELECT FROM byway.drop_turns('g'); SELECT byway.cost('g', 1, 4)", 'partial'),
	'30', 'the hint works');

done_testing();
