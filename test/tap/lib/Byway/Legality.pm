# Judges edges and routes by an OpenStreetMap file alone. It knows nothing of byway-import or its
# profiles, and works on nodes where that works on edges. It objects only to what is plainly wrong.
package Byway::Legality;

use strict;
use warnings;

use List::Util qw(any first);

my %MODES = (
	car => [qw(motorcar motor_vehicle vehicle)],
	bike => [qw(bicycle vehicle)],
	foot => [qw(foot)]);
my %NOT_BY_DEFAULT = (
	car => qr/^(?:footway|path|pedestrian|cycleway|bridleway|steps|corridor|platform|busway)$/,
	bike => qr/^(?:motorway|motorway_link|busway)$/,
	foot => qr/^(?:motorway|motorway_link|busway)$/);
my %BARRIERS = (
	car =>
	  qr/^(?:bollard|block|wall|fence|chain|stile|turnstile|kissing_gate|\w*cycle_barrier|jersey_barrier)$/,
	bike => qr/^(?:wall|fence|stile|turnstile)$/,
	foot => qr/^(?:wall|fence)$/);

sub read_tags
{
	my ($text) = @_;
	return {map { s/%([0-9a-f]+)%/chr hex $1/ger } map { split /=/, $_, 2 } split /,/, $text};
}

sub new
{
	my ($class, $file) = @_;
	my $self = bless {}, $class;

	open my $opl, '-|', 'osmium', 'cat', '--output-format=opl,add_metadata=false', $file
	  or die "osmium: $!";
	$self->add_object($_) while <$opl>;
	close $opl or die "osmium could not read $file";
	return $self;
}

sub add_object
{
	my ($self, $line) = @_;
	my %field = map { /(.)(.*)/ } split ' ', $line;
	my $tags = read_tags($field{T});

	if (defined $field{n})
	{
		$self->{position}{$field{n}} = sprintf '%.7f %.7f', @field{qw(x y)};
		$self->{node_tags}{$field{n}} = $tags if %$tags;
	}
	elsif (defined $field{w})
	{
		my $previous = '';
		my @nodes =
		  grep { my $is_new = $_ ne $previous; $previous = $_; $is_new } $field{N} =~ /n(-?\d+)/g;
		$self->{ways}{$field{w}} = {nodes => \@nodes, tags => $tags};
	}
	elsif (($tags->{type} // '') =~ /^restriction/)
	{
		my %members;
		push @{$members{"$3 $1"}}, $2 while $field{M} =~ /([nw])(-?\d+)@(\w*)/g;
		push @{$self->{restrictions}{$_}}, {id => $field{r}, tags => $tags, %members}
		  for @{$members{'from w'}};
	}
	return;
}

# Finds an edge's points among those of its way, and remembers the nodes. False if they are not there.
sub add_edge
{
	my ($self, $id, $way, $source, $target, $line) = @_;
	my $nodes = $self->{ways}{$way}{nodes} // [];
	my @points = map { sprintf '%.7f %.7f', split } $line =~ /([-\d.e]+ [-\d.e]+)/g;

	for my $start (grep { $nodes->[$_] == $source } 0 .. @$nodes - @points)
	{
		my @part = @$nodes[$start .. $start + $#points];
		next
		  if $part[-1] != $target || "@points" ne join ' ',
		  map { $self->{position}{$_} // '?' } @part;
		$self->{edges}{$id} = {way => $way, nodes => \@part};
		return 1;
	}
	return 0;
}

# 'open', 'local', 'closed', or undef if none of these keys says
sub access
{
	my ($tags, @keys) = @_;
	for my $value (grep { defined } @$tags{@keys})
	{
		return 'open' if $value =~ /\b(?:yes|designated|permissive|official|dismount)\b/;
		return 'local' if $value =~ /\b(?:destination|private|customers|delivery|permit)\b/;
		return 'closed' if $value =~ /\b(?:no|agricultural|forestry|emergency|psv|use_sidepath)\b/;
	}
	return;
}

sub way_access
{
	my ($tags, $profile) = @_;
	my $highway = $tags->{highway} // '';

	return 'closed' if $highway =~ /^(?:construction|proposed|abandoned|raceway)$/;
	return access($tags, @{$MODES{$profile}})
	  // ($highway =~ $NOT_BY_DEFAULT{$profile} ? 'closed' : access($tags, 'access') // 'open');
}

sub is_wrong_way
{
	my ($tags, $profile, $is_backward) = @_;
	my $oneway = first { defined } map { $tags->{"oneway:$_"} } @{$MODES{$profile}};

	return 0
	  if !defined $oneway
	  && ( $profile eq 'foot'
		|| $profile eq 'bike'
		&& any { /^cycleway/ && "$_=$tags->{$_}" =~ /=opposite|oneway=(?:-1|no)/ } keys %$tags);
	$oneway //= $tags->{oneway};
	$oneway //= 'yes'
	  if ($tags->{junction} // '') eq 'roundabout' || ($tags->{highway} // '') eq 'motorway';
	return ($oneway // '') =~ ($is_backward ? qr/^(?:yes|true|1)$/ : qr/^-1$/);
}

sub is_barrier
{
	my ($self, $node, $profile) = @_;
	my $tags = $self->{node_tags}{$node};

	return 0 unless $tags && $tags->{barrier};
	my $value = first { defined } @$tags{@{$MODES{$profile}}, 'access'};
	return defined $value ? $value =~ /^(?:no|private)$/ : $tags->{barrier} =~ $BARRIERS{$profile};
}

sub restriction_value
{
	my ($tags, $profile) = @_;
	my @modes = @{$MODES{$profile}};

	return if any { ($tags->{except} // '') =~ /\b$_\b/ } @modes;
	my @keys = map { "restriction:$_" } @modes;
	push @keys, 'restriction' if $profile ne 'foot' && $tags->{type} eq 'restriction';
	return first { defined } @$tags{@keys};
}

sub has_node
{
	my ($self, $way, $node) = @_;
	return any { $_ == $node } @{$self->{ways}{$way}{nodes} // []};
}

# The steps, as "way node", that a restriction describes after its "from" way has come to a node.
# The last has only its way. Empty if it does not start there, or is broken.
sub manoeuvre
{
	my ($self, $restriction, $node) = @_;
	my ($to) = @{$restriction->{'to w'} // return};
	my @via = @{$restriction->{'via w'} // []};
	my @steps;

	return if !@via && ($restriction->{'via n'} // [0])->[0] != $node;
	for my $way (@via)
	{
		my @nodes = @{$self->{ways}{$way}{nodes} // return};
		@nodes = reverse @nodes if $nodes[0] != $node;
		return if shift(@nodes) != $node;
		push @steps, map { "$way $_" } @nodes;
		$node = $nodes[-1];
	}
	return unless $self->has_node($to, $node) && $self->{ways}{$to}{tags}{highway};
	return (@steps, "$to ");
}

# The restrictions that a route breaks after step $i
sub broken_restrictions
{
	my ($self, $profile, $steps, $i) = @_;
	my ($way, $node) = split ' ', $steps->[$i];
	my (@broken, @demands, $meets_demand);

	for my $restriction (@{$self->{restrictions}{$way}})
	{
		my $value = restriction_value($restriction->{tags}, $profile) // next;
		my @manoeuvre = $self->manoeuvre($restriction, $node) or next;
		my @ahead = grep { defined } @$steps[$i + 1 .. $i + @manoeuvre];
		my $follows = index("@ahead ", "@manoeuvre") == 0;

		# Going on along the same way is no U-turn.
		$follows &&= $i > 0 && $ahead[0] eq $steps->[$i - 1]
		  if "@manoeuvre" eq "$way " && $value =~ /u_turn/;
		push @broken, $restriction->{id} if $value =~ /^no_(?!.*on_red)/ && $follows;
		next unless $value =~ /^only_/;
		push @demands, $restriction->{id};
		$meets_demand ||= $follows || !@ahead || index("@manoeuvre", "@ahead ") == 0;
	}
	return (@broken, $meets_demand ? () : @demands);
}

# What is wrong with a route, which is a list of [edge, the node at which it is entered]
sub route_problems
{
	my ($self, $profile, @route) = @_;
	my (@problems, @steps, @ends);
	my $classes = '';

	for my $leg (@route)
	{
		my ($way, $nodes) = @{$self->{edges}{$leg->[0]}}{qw(way nodes)};
		my $is_backward = $nodes->[0] != $leg->[1];
		my @nodes = $is_backward ? reverse @$nodes : @$nodes;
		my $tags = $self->{ways}{$way}{tags};
		my $class = $self->{access}{$profile}{$way} //= way_access($tags, $profile);

		push @problems, "jump to way $way" if @steps && $steps[-1] !~ / $nodes[0]$/;
		push @problems, "closed way $way" if $class eq 'closed';
		push @problems, "wrong way on $way" if is_wrong_way($tags, $profile, $is_backward);
		push @problems, map { "barrier $_" }
		  grep { $self->is_barrier($_, $profile) } @nodes[(@steps ? 0 : 1) .. $#nodes - 1];
		push @problems, "through traffic before way $way" if $class eq 'open' && $classes =~ /ol+$/;

		$classes .= substr $class, 0, 1;
		push @steps, map { "$way $_" } @nodes[1 .. $#nodes];
		push @ends, $#steps if $self->{restrictions}{$way};
	}
	return (@problems,
		map { "forbidden turn $_" }
		map { $self->broken_restrictions($profile, \@steps, $_) } @ends);
}

1;
