# pg_upgrade, from this version of the server to the same.

use strict;
use warnings;

use Byway::Graphs qw(
  create_graphs definitions follows_writes indexes_come_back logged_no_trouble new_node
);
use PostgreSQL::Test::Utils;
use Test::More;

my $old = new_node('old');
my $new = new_node('new');
$new->safe_psql('postgres', 'DROP ROLE mapper');
$new->stop;

# Some graphs have changes in their log.
create_graphs($old, 'postgres');
$old->safe_psql(
	'postgres', q{
	UPDATE parts SET cost = cost + 1 WHERE id < 9;
	DELETE FROM ferries WHERE id = 2;
});
my $definitions = definitions($old, 'postgres');
$old->stop;

# The programs on PATH are those that have byway installed.
my ($bin) = grep { -x "$_/postgres" } split /:/, $ENV{PATH};
chdir PostgreSQL::Test::Utils::tempdir() or die "chdir: $!";
command_ok(
	[
		'pg_upgrade',
		'--no-sync',
		"--old-bindir=$bin",
		"--new-bindir=$bin",
		'--old-datadir=' . $old->data_dir,
		'--new-datadir=' . $new->data_dir,
		'--old-port=' . $old->port,
		'--new-port=' . $new->port,
		'--socketdir=' . $new->host
	],
	'pg_upgrade');
chdir '/';
$new->start;

is(definitions($new, 'postgres'), $definitions, 'the definitions are the same');
indexes_come_back($new, 'postgres', 'upgraded');
follows_writes($new, 'postgres', 'upgraded');

is( $new->safe_psql(
		'postgres', q{
		DROP TABLE links CASCADE;
		SELECT count(*) FROM byway.graphs WHERE graph = 'inherited';
	}),
	'0',
	'a graph still goes with its table');
is( $new->safe_psql(
		'postgres', q{
		DROP EXTENSION byway;
		SELECT to_regnamespace('byway'), count(*) FROM pg_trigger WHERE tgname ~ '^byway_';
	}),
	'|0',
	'the schema and the triggers still go with the extension');
logged_no_trouble($new);

done_testing();
