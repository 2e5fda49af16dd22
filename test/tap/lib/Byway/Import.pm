# What the tests of byway-import share.
package Byway::Import;

use strict;
use warnings;

use Byway::Maps qw(client_env);
use Byway::Test qw(write_temp_file);
use Exporter qw(import);
use IPC::Run;
use Test::More;

our @EXPORT_OK = qw(import_or_die importer_or_skip osm_file run_importer);

sub importer_or_skip
{
	plan
	  skip_all => 'byway-import is not built for this server'
	  unless grep { -x "$_/byway-import" } split /:/,
	  $ENV{PATH};
	return;
}

# Returns the exit status, the output and the error output.
sub run_importer
{
	my ($node, @arguments) = @_;
	local %ENV = client_env($node);
	my ($stdout, $stderr);
	IPC::Run::run(['byway-import', @arguments], \'', \$stdout, \$stderr);
	return (($? & 127) ? 128 + ($? & 127) : $? >> 8, $stdout, $stderr);
}

# Returns the summary.
sub import_or_die
{
	my ($node, @arguments) = @_;
	my ($status, $stdout, $stderr) = run_importer($node, @arguments);
	die $stderr if $status != 0;
	return $stdout;
}

# In a value, ~ stands for a space.
sub tags_xml
{
	my (@tags) = @_;
	return
	  map { s/([&<"])/'&#' . ord($1) . ';'/ger =~ tr/~/ /r =~ s{(.*?)=(.*)}{<tag k="$1" v="$2"/>}r }
	  @tags;
}

# Writes an XML file from lines like these. Positions are thousandths of a degree.
#
#   node 1 0,0 barrier=gate
#   way 10 1,2,3 highway=primary
#   relation 20 from:w10,via:n3,to:w11 type=restriction
sub osm_file
{
	my (@lines) = @_;
	my $xml = qq{<osm version="0.6">\n};

	for my $line (map { split /\n/ } @lines)
	{
		my ($type, $id, $list, @tags) = split ' ', $line or next;
		my @items = split /,/, $list;
		my $position = '';
		my @children;

		if ($type eq 'node')
		{
			$position = sprintf ' lon="%.7f" lat="%.7f"', map { $_ / 1000 } @items;
		}
		elsif ($type eq 'way')
		{
			@children = map { qq{<nd ref="$_"/>} } @items;
		}
		else
		{
			my %types = (n => 'node', w => 'way');
			@children =
			  map { s{(.*):(.)(.*)}{<member role="$1" type="$types{$2}" ref="$3"/>}r } @items;
		}
		$xml .= join '', qq{<$type id="$id"$position>}, @children, tags_xml(@tags), "</$type>\n";
	}
	return write_temp_file('map.osm', "$xml</osm>\n");
}

1;
