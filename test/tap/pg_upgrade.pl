# pg_upgrade to this server: from the same version, or from the installation in $BYWAY_OLD_SERVER.

use strict;
use warnings;

use Byway::Graphs qw(
  create_graphs definitions follows_writes indexes_come_back logged_no_trouble new_node
);
use PostgreSQL::Test::Utils;
use Test::More;

# The programs on PATH are those that have byway installed.
my ($bin) = grep { -x "$_/postgres" } split /:/, $ENV{PATH};
my $old_server = $ENV{BYWAY_OLD_SERVER} // "$bin/..";

my @options = (extra => ['--data-checksums']);
my $new = new_node('new', @options);
my $old = new_node('old', @options, install_path => $old_server);
note 'from ', $old->pg_version, ' to ', $new->pg_version;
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

# Here the extension is updated only afterwards.
$old->safe_psql('postgres', 'CREATE DATABASE behind');
create_graphs($old, 'behind', '1.0');
$old->stop;

chdir PostgreSQL::Test::Utils::tempdir() or die "chdir: $!";
command_ok(
	[
		'pg_upgrade',
		'--no-sync',
		"--old-bindir=$old_server/bin",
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
$new->safe_psql('behind', 'ALTER EXTENSION byway UPDATE');
indexes_come_back($new, 'behind', 'upgraded, then updated');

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
