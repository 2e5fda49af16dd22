# One primary and two streaming standbys: an index is built once, and all three answer from it.

use strict;
use warnings;

use Byway::Graphs qw(
  answers_exactly cache_files create_graphs eventually follows_writes indexes_serve
  logged_no_trouble new_node start_long_build
);
use Byway::Test qw(await_standbys finish_client start_client);
use PostgreSQL::Test::Cluster;
use Test::More;

my $IMAGES = "SELECT id FROM byway._image WHERE method <> '' ORDER BY id";

my $primary = new_node('primary', allows_streaming => 1);
$primary->backup('empty');

sub start_standby
{
	my ($name) = @_;
	my $standby = PostgreSQL::Test::Cluster->new($name);
	$standby->init_from_backup($primary, 'empty', has_streaming => 1);
	$standby->append_conf('postgresql.conf', 'hot_standby_feedback = on');
	$standby->start;
	return $standby;
}

my @standbys = map { start_standby($_) } qw(first second);

sub catch_up
{
	await_standbys($primary, @standbys);
	return;
}

sub all_serve
{
	my ($name) = @_;
	catch_up();
	for my $standby (@standbys)
	{
		indexes_serve($standby, 'postgres', "$name: the indexes serve on " . $standby->name);
		is( $standby->safe_psql('postgres', $IMAGES),
			$primary->safe_psql('postgres', $IMAGES),
			"$name: they are the primary's");
	}
	return;
}

sub test_built_once
{
	create_graphs($primary, 'postgres');
	all_serve('built once');
	is_deeply(
		[map { s/.*\.//r } cache_files($_)],
		[map { s/.*\.//r } cache_files($primary)],
		$_->name . ' has made files of the same images') for @standbys;

	my (undef, undef, $error) = $standbys[0]->psql('postgres', "SELECT byway.reindex('plain')");
	like($error, qr/cannot execute byway.reindex\(\) in a read-only/, 'a standby does not build');
	return;
}

sub test_open_rebuild
{
	my $builder = $primary->background_psql('postgres');
	$builder->query_safe("BEGIN; UPDATE parts SET cost = 7 - cost; CALL rebuild('partitioned')");
	all_serve('a rebuild that has not committed');
	$builder->query_safe('COMMIT');
	$builder->quit;
	all_serve('its commit');
	return;
}

# Each check is one statement, which compares all routes with the rows that its snapshot sees.
sub test_stream_of_rebuilds
{
	my @sessions = map { $_->background_psql('postgres') } @standbys;
	my $writer = start_client(
		$primary, q{
		DO $$
		BEGIN
			FOR round IN 1..1000000 LOOP
				EXIT WHEN to_regclass('enough') IS NOT NULL;
				UPDATE roads SET cost = draw('round' || round, 9) WHERE id = 1 + round % 20;
				COMMIT;
				PERFORM byway.wait('plain');
				COMMIT;
			END LOOP;
		END
		$$});

	my (%verdicts, %images);
	for (my $round = 0; keys %images < 20 && $round < 2000; $round++)
	{
		my ($verdict, $image) = split /\|/, $sessions[$round % 2]->query_safe(
			q{SELECT check_routes('plain', '{auto, cch}'), built_at FROM byway.indexes
			  WHERE graph = 'plain' AND method = 'ch'});
		$verdicts{$verdict} = $images{$image} = 1;
	}
	$primary->safe_psql('postgres', 'CREATE TABLE enough ()');
	is(finish_client($writer), '', 'the primary writes and rebuilds');
	is(scalar keys %images, 20, 'the standbys see one index after another');
	is_deeply([keys %verdicts], ['all 64 pairs right'], 'and answer exactly all the while');
	$_->quit for @sessions;

	$primary->safe_psql('postgres', "CALL rebuild('manual'); CALL rebuild('view')");
	all_serve('after the rebuilds');
	is(scalar cache_files($_), scalar cache_files($primary), $_->name . ' keeps no old files')
	  for @standbys;
	return;
}

sub test_promotion
{
	my $job = start_long_build($primary, 'postgres');
	$primary->safe_psql('postgres', 'UPDATE links SET cost = 7 - cost');
	catch_up();
	is( $_->safe_psql(
			'postgres', q{
			SELECT byway.wait('large', '0.1 s');
			SELECT count(*) FROM pg_stat_activity WHERE backend_type = 'byway worker';
		}),
		"f\n0",
		$_->name . " leaves a build to the primary") for @standbys;
	my $images = $primary->safe_psql('postgres', $IMAGES);
	my $session = $standbys[0]->background_psql('postgres');
	my $question = "SELECT check_routes('inherited', '{cch}')";
	$session->query_safe($question);

	$primary->stop;
	logged_no_trouble($primary);
	$primary = shift @standbys;
	$primary->promote;
	$standbys[0]->enable_streaming($primary);
	$standbys[0]->reload;

	answers_exactly($primary, 'postgres', 'the new primary answers exactly');
	is($primary->safe_psql('postgres', $IMAGES), $images, 'it builds no index again');
	eventually(
		$primary, 'postgres',
		"pid IN (SELECT pid FROM pg_stat_activity) FROM byway.jobs WHERE job = $job",
		'it takes up the build that was under way');
	$primary->safe_psql('postgres', "SELECT byway.cancel($job)");

	is( $session->query_safe("DELETE FROM ferries WHERE id = 2; $question"),
		'all 64 pairs right',
		'a session from before sees its own writes');
	$session->quit;
	follows_writes($primary, 'postgres', 'the new primary');
	$primary->safe_psql(
		'postgres', q{
		SELECT byway.reindex(graph) FROM byway.graphs WHERE NOT auto_refresh;
		SELECT byway.wait(graph) FROM byway.graphs WHERE graph <> 'large';
	});
	all_serve('after promotion');
	return;
}

test_built_once();
test_open_rebuild();
test_stream_of_rebuilds();
test_promotion();
logged_no_trouble($_) for $primary, @standbys;

done_testing();
