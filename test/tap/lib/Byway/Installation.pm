# A copy of the server's installation, in which a test may replace byway's files.
package Byway::Installation;

use strict;
use warnings;

use File::Find qw(find);
use File::Path qw(make_path);
use PostgreSQL::Test::Utils;

# Restarts a running server from such a copy. A server finds its files by the place of its executable.
sub new
{
	my ($class, $node) = @_;
	my %real = split /[|\n]/,
	  $node->safe_psql('postgres', "SELECT * FROM pg_config WHERE name ~ 'DIR\$'");
	my $root = PostgreSQL::Test::Utils::tempdir();
	my $self = bless {node => $node, real => \%real, root => $root}, $class;

	for my $directory (@real{qw(BINDIR SHAREDIR PKGLIBDIR)})
	{
		make_path("$root$directory");
		system_or_bail('cp', '-Rsf', "$directory/.", "$root$directory");
	}
	system_or_bail('cp', '--remove-destination', "$real{BINDIR}/$_", "$root$real{BINDIR}")
	  for qw(postgres pg_ctl);
	$self->restart;
	return $self;
}

sub restart
{
	my ($self) = @_;
	$self->{node}->stop;
	local $ENV{PATH} = "$self->{root}$self->{real}{BINDIR}:$ENV{PATH}";
	$self->{node}->start;
	return;
}

# The folder of control files and scripts
sub extension_folder
{
	my ($self) = @_;
	return "$self->{root}$self->{real}{SHAREDIR}/extension";
}

# Puts in place the files of byway that are under these folders, by default the present version's.
sub install
{
	my ($self, @folders) = @_;
	my $libraries = "$self->{root}$self->{real}{PKGLIBDIR}";
	my @files;

	@folders = @{$self->{real}}{qw(SHAREDIR PKGLIBDIR)} unless @folders;
	find(sub { push @files, $File::Find::name if /^byway.*\.(?:so|sql|control)$/ }, @folders);
	unlink glob $self->extension_folder . '/byway*';
	system_or_bail('cp', '--remove-destination', $_, /\.so$/ ? $libraries : $self->extension_folder)
	  for @files;
	return;
}

1;
