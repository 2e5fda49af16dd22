# Reads a text file line by line, however it was saved: plain or gzipped, with LF, CRLF or CR line
# ends, in an ASCII-based encoding or in UTF-16 with a byte-order mark.
package LineReader;

use strict;
use warnings;

use Encode qw(decode encode);
use IO::Uncompress::Gunzip qw($GunzipError);

# Even, so that no UTF-16 code unit straddles two blocks.
my $BLOCK_SIZE = 65_536;

sub new
{
	my ($class, $path) = @_;

	die "$path: is a directory\n" if -d $path;
	open my $file, '<:raw', $path or die "$path: $!\n";    ## no critic (RequireBriefOpen)
	my $input = IO::Uncompress::Gunzip->new($file, Transparent => 1, MultiStream => 1, Strict => 1)
	  or die "$path: damaged gzip data: $GunzipError\n";

	return bless {path => $path, input => $input, lines => [], rest => '', number => 0}, $class;
}

# Returns the next line without its end, or nothing after the last.
sub next_line
{
	my ($self) = @_;

	until (@{$self->{lines}})
	{
		return if $self->{finished};
		$self->_read_lines;
	}
	$self->{number}++;
	return shift @{$self->{lines}};
}

# Dies with a message about the line last returned.
sub fail
{
	my ($self, $message) = @_;
	die "$self->{path}:$self->{number}: $message\n";
}

sub _read_lines
{
	my ($self) = @_;

	my $block = '';
	my $length = $self->{input}->read($block, $BLOCK_SIZE);
	die "$self->{path}: damaged gzip data: $GunzipError\n" if $length < 0;
	$self->{finished} = $length == 0;

	$self->{encoding} //=
		$block =~ s/\A\xFF\xFE// ? 'UTF-16LE'
	  : $block =~ s/\A\xFE\xFF// ? 'UTF-16BE'
	  : '';
	$block = encode('UTF-8', decode($self->{encoding}, $block)) if $self->{encoding};
	die "$self->{path}: neither text nor gzipped text\n" if $block =~ /\0/;

	my $text = $self->{rest} . $block;
	$text =~ s/\A\xEF\xBB\xBF// if $self->{number} == 0;

	# A CR that ends the block may be half of a CRLF, so it waits for the next block.
	my $held = !$self->{finished} && $text =~ s/\r\z// ? "\r" : '';
	$text =~ s/\r\n?/\n/g;
	my @lines = split /\n/, $text, -1;
	$self->{rest} = (pop(@lines) // '') . $held;
	push @lines, $self->{rest} if $self->{finished} && length $self->{rest};
	$self->{lines} = \@lines;
	return;
}

1;
