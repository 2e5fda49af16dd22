# What the TAP tests with real geometry share.
package Byway::Maps;

use strict;
use warnings;

use Byway::Test qw(run_script);
use Exporter qw(import);
use IPC::Run;
use JSON::PP qw(decode_json);
use PostgreSQL::Test::Utils;

our @EXPORT_OK = qw(client_env import_osm read_features run_shell);

# The environment that leads any client to a server's database "postgres".
sub client_env
{
	my ($node) = @_;
	return (
		%ENV,
		PGHOST => $node->host,
		PGPORT => $node->port,
		PGUSER => $node->safe_psql('postgres', 'SELECT current_user'),
		PGDATABASE => 'postgres');
}

# Has osm2pgrouting create the table "ways".
sub import_osm
{
	my ($node, $file, $database) = @_;
	local %ENV = (client_env($node), PGDATABASE => $database // 'postgres');
	my ($status, undef, $error) = run_script(['lib/import-osm', $file]);
	die $error if $status != 0;
	return;
}

# Runs shell commands as clients of a server, in a directory. Returns '', or what went wrong.
sub run_shell
{
	my ($node, $directory, $commands) = @_;
	local %ENV = client_env($node);
	my $output = '';
	my $succeeded = IPC::Run::run(['env', "--chdir=$directory", 'bash', '-euc', $commands],
		'<', '/dev/null', '>&', \$output);
	return $succeeded ? '' : "failed: $output";
}

# The features of a GeoJSON file.
sub read_features
{
	my ($file) = @_;
	return @{decode_json(slurp_file($file))->{features}};
}

1;
