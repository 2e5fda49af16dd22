# What is stored goes wrong: cache files are lost, cut or cannot be written, the disk is full, and
# images are damaged or of another format.

use strict;
use warnings;

use Byway::Faults qw(
  ask attempt await_held_worker await_no_worker await_value cache_files cache_folder close_gate
  install_gates job_columns leftovers log_is_clean open_session sql start_server wrong_costs
);
use Byway::Test qw(create_grid index_methods load_helper_sql);
use File::Path qw(remove_tree);
use PostgreSQL::Test::Utils;
use Test::More;

my $MUTATIONS_PER_IMAGE = 60;
my $DAMAGED = qr/ERROR:  XX001: .* is damaged\n.*HINT:  Rebuild it with byway\.reindex\('roads'\)/s;
my $ALL_COSTS = join ' UNION ', map { wrong_costs('roads', $_) } index_methods();

my $node = start_server('byway.refresh_delay = 0');

sub remove_cache
{
	return remove_tree(cache_folder());
}

sub total_size
{
	my $size = 0;
	$size += -s for cache_files();
	return $size;
}

sub rebuild
{
	return sql("SELECT FROM byway.reindex('roads'); SELECT byway.wait('roads')");
}

sub test_lost_files
{
	my $session = open_session();
	my %mishaps = (
		'are missing' => sub { unlink cache_files() },
		'have lost their folder' => \&remove_cache,
		'are empty' => sub { truncate $_, 0 for cache_files() },
		'are cut in half' => sub { truncate $_, (-s) / 2 for cache_files() },
		'lack a byte' => sub { truncate $_, (-s) - 1 for cache_files() },
		'are too long' => sub { append_to_file($_, 'x') for cache_files() });

	ask($session, $ALL_COSTS);
	for my $mishap (sort keys %mishaps)
	{
		$mishaps{$mishap}->();
		is(sql($ALL_COSTS), '0', "a new backend answers when cache files $mishap");
		$mishaps{$mishap}->();
		is(ask($session, $ALL_COSTS), '0', 'so does one that had them mapped');
		is(total_size(), sql('SELECT sum(bytes) FROM byway._image'), 'they are whole again');
	}
	$session->quit;
	return;
}

sub test_unwritable_folder
{
	unlink cache_files();
	chmod 0500, cache_folder();
	my $error = qr/ERROR:  42501: could not create file ".*pgsql_tmp_byway.*": Permission denied/;
	like(attempt($ALL_COSTS), $error, 'an unwritable folder is a clear error for a query');
	like(attempt("SELECT byway.reindex('roads', 'ch'); SELECT byway.wait('roads')"),
		$error, 'and for a job');

	chmod 0700, cache_folder();
	is(sql($ALL_COSTS) . leftovers(), '0', 'the indexes serve once it is mended');
	is(rebuild(), 't', 'and builds work');
	return;
}

sub limit_file_size
{
	my ($pid, $bytes) = @_;
	return system_or_bail('prlimit', "--pid=$pid", "--fsize=$bytes:");
}

# The limit lets every write begin, and most of them end, as a disk that fills up does.
sub test_full_disk_for_query
{
	my $session = open_session();

	unlink cache_files();
	limit_file_size($session->{pid}, 10_000);
	like(
		ask($session, $ALL_COSTS),
		qr/ERROR: .*could not write file ".*pgsql_tmp_byway.*": File too large/,
		'a cache file that does not fit is a clear error');
	is(join(' ', cache_files()), '', 'it leaves no draft');

	limit_file_size($session->{pid}, 'unlimited');
	is(ask($session, $ALL_COSTS), '0', 'the session answers once there is room');
	$session->quit;
	return;
}

# A file size limit must not hit the WAL, or the server stops; so this server's is in small segments.
sub test_full_disk_for_job
{
	my $megabyte = 1 << 20;
	$node->stop;
	system_or_bail('pg_resetwal', '--wal-segsize=1', $node->data_dir);
	$node->start;
	create_grid($node, 'large', 150);
	sql("SELECT byway.create_index('large', 'cch', background => false)");

	# The second time, the table has the room that the first rebuild gave back.
	for my $error ('could not extend file', 'could not write file ".*pgsql_tmp_byway')
	{
		my $gate = close_gate('storing');
		my $job = sql("SELECT byway.reindex('large')");
		limit_file_size(await_held_worker(), $megabyte);
		$gate->quit;

		like(attempt("SELECT byway.wait('large')"), qr/ERROR: .*$error/, "a job fails: $error");
		is(job_columns($job, 'state') . leftovers(), 'failed', 'it leaves nothing');
		is(sql(wrong_costs('large', 'cch')), '0', 'the previous index serves');

		is(sql("SELECT FROM byway.reindex('large'); SELECT byway.wait('large')"),
			't', 'a build succeeds once there is room');
		sql('VACUUM (TRUNCATE false) byway._chunk');
	}
	sql('DROP TABLE large');
	return;
}

sub test_mutations
{
	my ($method) = @_;
	my $session = open_session();
	my $query = wrong_costs('roads', $method || 'dijkstra');
	my $folder = cache_folder();
	my @unnoticed;

	for my $seed (1 .. $MUTATIONS_PER_IMAGE)
	{
		unlink glob "$folder/*";
		my $answer = ask(
			$session, qq{
			BEGIN;
			SELECT damage_image('$method', $seed);
			SELECT 'reported' FROM byway.verify('roads', 0) WHERE coalesce(method, '') = '$method';
			$query;
			ROLLBACK});
		push @unnoticed, "seed $seed: $answer" if $answer !~ /reported.*$DAMAGED/s;
	}
	is(join("\n", @unnoticed), '', 'all damage to ' . ($method || 'the graph') . ' is noticed');
	is(ask($session, $query) . leftovers(), '0', 'the session goes on, and no draft is left');
	$session->quit;
	return;
}

sub test_repair
{
	my ($method) = @_;
	sql("SELECT damage_image('$method', 1)");
	remove_cache();

	like(attempt($ALL_COSTS), $DAMAGED, 'lasting damage to ' . ($method || 'the graph'));
	is(rebuild(), 't', 'the hint works');
	is(sql("$ALL_COSTS; SELECT * FROM byway.verify('roads', 20)") . leftovers(),
		'0', 'all is sound again');
	return;
}

sub test_other_format
{
	my ($name, $images) = @_;
	my $expected = sql("SELECT byway.cost('roads', 0, 99)");
	my $format = sql('SELECT DISTINCT format FROM byway._image');

	await_no_worker();
	my $gate = close_gate('storing');
	sql(qq{
		UPDATE byway._image SET format = format + 1 WHERE $images;
		UPDATE byway._chunk SET data = sha256(data)
		WHERE part IN (SELECT id FROM byway._image WHERE $images);
	});
	remove_cache();

	is(sql("SELECT method, cost FROM byway.explain('roads', 0, 99)"),
		"bidirectional|$expected", "with $name in another format, answers are exact");
	await_held_worker();
	is(sql("BEGIN; UPDATE roads SET cost = 1 WHERE id = 0; SELECT byway.cost('roads', 0, 1)"),
		'1', 'also after a write, while the rebuild that the query has started runs');
	$gate->quit;

	await_value("SELECT 1 FROM byway.indexes HAVING bool_and(state = 'ready')");
	is(sql($ALL_COSTS) . leftovers(), '0', 'the indexes come back, though refreshes are off');
	is(sql('SELECT DISTINCT format FROM byway._image'), $format, 'the old images are gone');
	return;
}

install_gates();
load_helper_sql($node, 'damage.sql');
create_grid($node, 'roads', 15);
sql("SELECT byway.alter_graph('roads', auto_refresh => false)");
sql("SELECT byway.create_index('roads', '$_', background => false)") for index_methods();

test_lost_files();
test_unwritable_folder();
SKIP:
{
	skip 'a full disk is played by prlimit', 1 unless run_log(['prlimit', '--version']);
	test_full_disk_for_query();
	test_full_disk_for_job();
}
for my $method ('', index_methods())
{
	test_mutations($method);
	test_repair($method);
}
test_other_format('the indexes', "method <> ''");
test_other_format('all images', 'true');
log_is_clean();

done_testing();
