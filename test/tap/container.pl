# In a container, the defaults go by its memory, and the kernel never has to kill a process.

use strict;
use warnings;

use Byway::Faults qw(attempt log_is_clean sql start_server wrong_costs);
use Byway::Test qw(create_grid);
use PostgreSQL::Test::Utils;
use Test::More;

my $MEGABYTES = 256;

my $group = $ENV{BYWAY_CGROUP} or plan skip_all => 'there is no control group to run a server in';

sub tell_kernel
{
	my ($name, $value) = @_;
	open my $file, '>', "$group/$name" or return 0;
	print {$file} $value;
	return close $file;
}

# This process and all that it starts go into the group.
tell_kernel($_, $MEGABYTES << 20) for qw(memory.max memory.limit_in_bytes);
tell_kernel('cgroup.procs', $$) or plan skip_all => 'this user cannot enter the control group';

my $node = start_server('shared_buffers = 16MB', 'jit = off');
my @graphs = map { "g$_" } 1 .. 4;
create_grid($node, $_, 220) for @graphs;
create_grid($node, 'large', 300);

# Labels for such a grid take far more than the container has.
my $LABELS = "SELECT byway.create_index('large', 'labels', background => false)";
like(
	attempt($LABELS),
	qr/53400: .*byway.build_memory allows\nDETAIL:  The limit is ${\($MEGABYTES * 512)} kB/,
	'a build may take half of the container');
like(
	attempt("SET byway.build_memory = '100GB'; $LABELS"),
	qr/53200: out of memory\nDETAIL: .*the machine or container has \d+ kB to spare/,
	'with a limit that is too high, it stops short of the kernel\'s');

sql("SELECT byway.create_index(graph, 'cch') FROM byway.graphs WHERE graph <> 'large'");
is(attempt("SELECT byway.wait('$_')") . sql(wrong_costs($_, 'cch')),
	't0', "$_: builds that would not fit side by side succeed")
  for @graphs;
log_is_clean();

done_testing();
