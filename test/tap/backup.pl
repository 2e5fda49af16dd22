# Physical backups and checksums know nothing of the cache files, and lose nothing by that.

use strict;
use warnings;

use Byway::Graphs qw(
  cache_files create_graphs follows_writes indexes_serve logged_no_trouble new_node start_long_build
  eventually
);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $IMAGES = "SELECT id FROM byway._image WHERE method <> '' ORDER BY id";

my $node = new_node('main', allows_streaming => 1, extra => ['--data-checksums']);
create_graphs($node, 'postgres');
my $job = start_long_build($node, 'postgres');
my $images = $node->safe_psql('postgres', $IMAGES);
ok(scalar cache_files($node), 'there are cache files');

my $backup = $node->backup_dir . '/full';
$node->command_checks_all(['pg_basebackup', '--no-sync', '--checkpoint=fast', "--pgdata=$backup"],
	0, [qr/^$/], [qr/^$/], 'pg_basebackup during a build');
command_ok(['pg_verifybackup', $backup], 'pg_verifybackup');
is_deeply([glob "$backup/base/*/*byway*"], [], 'the backup has no cache files');

$node->stop;
command_like(['pg_checksums', '--check', $node->data_dir], qr/Bad checksums: +0$/m, 'pg_checksums');

# Enabling them writes to every file that it takes for a table's.
command_ok(['pg_checksums', '--no-sync', $_, $node->data_dir], "pg_checksums $_")
  for qw(--disable --enable);
$node->start;
indexes_serve($node, 'postgres', 'the indexes serve after that');
$node->stop;

my $copy = PostgreSQL::Test::Cluster->new('copy');
$copy->init_from_backup($node, 'full');
$copy->start;
indexes_serve($copy, 'postgres', 'the indexes serve in the copy');
is($copy->safe_psql('postgres', $IMAGES), $images, 'none was built again');
eventually(
	$copy, 'postgres',
	"started_at > pg_postmaster_start_time() FROM byway.jobs WHERE job = $job",
	'the build that was under way starts again');
$copy->safe_psql('postgres', "SELECT byway.cancel($job)");
follows_writes($copy, 'postgres', 'the copy');

logged_no_trouble($_) for $node, $copy;
done_testing();
