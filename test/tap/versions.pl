# Every version in sql/extension/ can be upgraded to the default one, and is then like a new one.

use strict;
use warnings;

use Byway::Graphs qw(new_node);
use Byway::Installation;
use Byway::Test qw(script_path);
use Digest::MD5 qw(md5_hex);
use JSON::PP qw(decode_json);
use PostgreSQL::Test::Utils;
use Test::More;

my $ROOT = script_path('..');
my $OBJECTS = slurp_file("$ROOT/test/tap/lib/extension_objects.sql");

# A graph from before the upgrade has to answer after it.
my $GRAPH = q{
	CREATE TABLE public.roads AS SELECT 1 AS id, 1 AS source, 2 AS target, 3 AS cost;
	SELECT FROM byway.create_graph('g', 'public.roads', auto_refresh => false);
	SELECT FROM byway.create_index('g', background => false);
};
my $ANSWER = "SELECT byway.cost('g', 1, 2);";

# Returns what is wrong with the versions that a server has of an extension.
sub walk
{
	my ($node, $extension) = @_;
	my $sql = sub {
		$node->safe_psql('postgres', join ';', 'BEGIN; SET search_path = public', @_, 'ROLLBACK');
	};
	my $default =
	  $sql->("SELECT default_version FROM pg_available_extensions WHERE name = '$extension'");
	my $fresh = $sql->("CREATE EXTENSION $extension CASCADE", $GRAPH, $ANSWER, $OBJECTS);
	my @problems;

	for (
		split /\n/,
		$sql->(
			qq{
			SELECT source, path IS NOT NULL, source IN (
				SELECT version FROM pg_available_extension_versions WHERE name = '$extension')
			FROM pg_extension_update_paths('$extension') WHERE target = '$default' ORDER BY source
		}))
	{
		my ($version, $has_path, $can_be_installed) = split /\|/;
		if ($has_path eq 'f')
		{
			push @problems, "$version does not lead to $default";
		}
		elsif ($can_be_installed eq 'f')
		{
			push @problems, "$version has no install script to start from";
		}
		else
		{
			my $upgraded = $sql->(
				"CREATE EXTENSION $extension VERSION '$version' CASCADE",
				$GRAPH, "ALTER EXTENSION byway UPDATE; ALTER EXTENSION $extension UPDATE",
				$ANSWER, $OBJECTS);
			push @problems, "$version differs after its upgrade" if $upgraded ne $fresh;
			note explain difference($fresh, $upgraded) if $upgraded ne $fresh;
		}
	}
	return \@problems;
}

sub difference
{
	my ($fresh, $upgraded) = @_;
	my %surplus;
	$surplus{$_}++ for split /\n/, $upgraded;
	$surplus{$_}-- for split /\n/, $fresh;
	return {
		map { $_ => $surplus{$_} > 0 ? 'extra' : 'missing' }
		grep { $surplus{$_} } keys %surplus
	};
}

sub test_real_versions
{
	my ($node) = @_;
	my $available = $node->safe_psql('postgres', 'SELECT name FROM pg_available_extensions');
	is_deeply(walk($node, 'byway'), [], 'all versions of byway lead to the default one');
  SKIP:
	{
		skip 'PostGIS is not installed', 1 unless $available =~ /^postgis$/m;
		is_deeply(walk($node, 'byway_postgis'), [], 'so do those of byway_postgis');
	}
	return;
}

# PGXN wants three numbers where an extension has two.
sub test_package_versions
{
	my ($node) = @_;
	my $meta = decode_json(slurp_file("$ROOT/META.json"));
	my %provided =
	  map { $_ => $meta->{provides}{$_}{version} =~ s/\.\d+$//r } keys %{$meta->{provides}};
	my $installed = $node->safe_psql('postgres',
		"SELECT name, default_version FROM pg_available_extensions WHERE name ~ '^byway'");

	is_deeply(\%provided, {split /[|\n]/, $installed}, 'META.json has the default versions');
	like(
		slurp_file("$ROOT/src/pg/catalog/catalog.h"),
		qr/CATALOG_VERSION "\Q$provided{byway}\E"/,
		'the library knows its version');
	is($meta->{version}, $meta->{provides}{byway}{version}, "the archive has byway's version");
	ok(-f "$ROOT/$_", "META.json names a file, $_")
	  for sort map { @{$_}{qw(file docfile)} } values %{$meta->{provides}};
  SKIP:
	{
		skip 'the archive has no debian/', 1 unless -d "$ROOT/debian";
		like(
			slurp_file("$ROOT/debian/changelog"),
			qr/\Abyway \(\Q$meta->{version}\E\)/,
			'the Debian package has the same version');
	}
	return;
}

# The walk has to find each of these mistakes.
sub test_made_up_versions
{
	my ($node) = @_;
	my $default = $node->safe_psql('postgres',
		"SELECT default_version FROM pg_available_extensions WHERE name = 'byway'");
	my $folder = Byway::Installation->new($node)->extension_folder;
	my $script = join '', map { slurp_file($_) } "$folder/byway--1.0.sql",
	  sort glob "$folder/byway--*--*.sql";
	append_to_file("$folder/byway--$default.sql", $script);
	my $add_version = sub {
		my ($version, $difference, $upgrade) = @_;
		append_to_file("$folder/byway--$version.sql", "$script$difference") if defined $difference;
		append_to_file("$folder/byway--$version--$default.sql", $upgrade) if defined $upgrade;
	};

	my $extra = 'CREATE FUNCTION byway.old() RETURNS integer RETURN 1';
	$add_version->('sound', $extra, 'DROP FUNCTION byway.old');
	is_deeply(walk($node, 'byway'), [], 'a sound upgrade passes');

	my %forgotten = (
		function => $extra,
		cost => 'ALTER FUNCTION byway.cost COST 1',
		column => 'ALTER TABLE byway._job ADD old text; ALTER TABLE byway._job DROP old',
		grant => 'GRANT SELECT ON byway._chunk TO PUBLIC',
		index => 'CREATE INDEX ON byway._job (state)',
		trigger => 'ALTER EVENT TRIGGER byway_drop_orphans ENABLE');
	$add_version->("x$_", $forgotten{$_}, '') for keys %forgotten;
	$add_version->('stranded', '', undef);
	$add_version->('lost', undef, '');
	is_deeply(
		walk($node, 'byway'),
		[
			'lost has no install script to start from',
			"stranded does not lead to $default",
			map { "x$_ differs after its upgrade" } sort keys %forgotten
		],
		'unsound ones do not');
	return;
}

# Installed databases have run these, so no change to them could reach those.
sub test_frozen_scripts
{
	my %checksums = (
		'byway--1.0.sql' => 'e86675984f4f01e523c24d4766151392',
		'byway_postgis--1.0.sql' => 'f9b4700920cb8ea43f1e489da1608c16');
	is(md5_hex(slurp_file("$ROOT/sql/extension/$_")), $checksums{$_}, "$_ is as it was released")
	  for sort keys %checksums;
	return;
}

my $node = new_node('main');
test_frozen_scripts();
test_real_versions($node);
test_package_versions($node);
test_made_up_versions($node);
$node->stop;

done_testing();
