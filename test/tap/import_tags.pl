# What byway-import makes of the tags of ways and nodes, and of profile files.

use strict;
use warnings;

use Byway::Import qw(import_or_die importer_or_skip osm_file run_importer);
use Byway::Test qw(start_node write_temp_file);
use Test::More;

importer_or_skip();
my $node = start_node('main');
my @quickly = qw(--replace --index none --no-wait);
my $car = import_or_die($node, '--show-profile', 'car');
my $lorry = $car =~ s/^modes .*/modes hgv motorcar motor_vehicle vehicle\naxle_load 9000 kg/mr;
$lorry =~ s/^height .*/height 13'1"/m;
$lorry =~ s/^weight .*/weight 18/m;
$lorry =~ s/^top_speed .*/top_speed 50 mph/m;

sub sql
{
	my ($query) = @_;
	return $node->safe_psql('postgres', $query);
}

# Each line of a table is a result and then tags. It gets a way of 1 km, numbered as the line is,
# which is residential unless it says otherwise. Tags that start with @ are for its middle node.
sub check_table
{
	my ($table, $expression) = @_;
	my @cases = map { [split ' ', $_, 2] } grep { /\S/ } split /\n/, $table;
	my @objects;

	for my $n (0 .. $#cases)
	{
		my @tags = split ' ', $cases[$n][1];
		unshift @tags, 'highway=residential' unless grep { /^(?:highway|route)=/ } @tags;
		push @objects, "node 1$n 0,$n", "node 3$n 8.9832,$n",
		  "node 2$n 4,$n @{[map { /^@(.*)/ } @tags]}",
		  "way $n 1$n,2$n,3$n @{[grep { !/^@/ } @tags]}";
	}
	import_or_die($node, osm_file(@objects), @quickly, '--profile', 'car,bike,foot', '--profile',
		write_temp_file('lorry.profile', $lorry));

	my @results = split /\n/, sql(
		qq{
		SELECT string_agg($expression, ',' ORDER BY position)
		FROM generate_series(0, $#cases) AS n,
		     unnest('{car,bike,foot,lorry}'::text[]) WITH ORDINALITY AS profiles (graph, position),
		     byway.cost(graph, ('1' || n)::int, ('3' || n)::int, missing_ok => true) AS forth,
		     byway.cost(graph, ('3' || n)::int, ('1' || n)::int, missing_ok => true) AS back
		GROUP BY n ORDER BY n
	});
	is($results[$_], $cases[$_][0], $cases[$_][1]) for 0 .. $#cases;
	return;
}

# For car, bike, foot and lorry: x is open both ways, > and < one way, and - closed.
check_table(<<'TABLE', q{substr('-><x', 1 + num_nonnulls(forth) + 2 * num_nonnulls(back), 1)});
x,x,x,x  highway=primary
>,-,-,>  highway=motorway
x,x,-,x  highway=motorway oneway=no bicycle=yes
x,-,-,x  highway=trunk motorroad=yes
-,x,x,-  highway=footway
-,x,x,-  highway=footway access=yes
-,-,x,-  highway=steps bicycle=no
-,x,-,-  highway=cycleway
-,x,x,-  highway=cycleway foot=designated
-,x,x,-  highway=track
x,x,x,x  highway=track motorcar=yes
-,-,-,-  highway=construction access=yes
-,-,-,-  highway=construction motorroad=yes foot=yes bicycle=yes
-,-,-,-  highway=proposed railway=platform
x,x,x,x  highway=trunk motorroad=yes foot=yes bicycle=yes
-,x,x,-  area=yes
-,-,-,-  smoothness=impassable impassable=yes

-,-,-,-  access=no
-,-,x,-  vehicle=no
-,x,x,-  motor_vehicle=agricultural
x,-,-,x  access=no motorcar=yes
-,x,x,-  motorcar=no
x,x,x,-  motorcar=yes hgv=no
-,x,x,x  access=yes motor_vehicle=no hgv=delivery
-,x,-,-  access=no access:bicycle=yes
-,-,-,-  access=no vehicle=perhaps
x,x,x,x  motor_vehicle=forestry;destination
x,-,x,x  bicycle=use_sidepath
>,x,x,>  motor_vehicle:backward=no
>,x,x,>  motor_vehicle:backward=private
x,x,x,x  access:conditional=no~@~(Su)

>,>,x,>  oneway=yes
<,<,x,<  oneway=-1
>,>,x,>  junction=roundabout
x,x,x,x  junction=roundabout oneway=no
-,-,x,-  oneway=reversible
x,x,x,x  oneway=alternating
>,x,x,>  oneway=true oneway:bicycle=no
>,x,x,>  oneway=1 cycleway:left=opposite_lane
>,x,x,>  oneway=yes bicycle:backward=yes
>,>,x,>  oneway=yes cycleway=lane
x,x,>,<  oneway:foot=yes oneway:hgv=-1
<,<,x,<  oneway=-1 oneway:bicycle=yes
<,<,x,<  oneway=-1 oneway:bicycle=-1
>,<,x,>  oneway=yes oneway:bicycle=-1
-,-,>,-  highway=steps bicycle=no conveying=forward
-,-,<,-  highway=steps bicycle=no conveying=backward

x,x,x,-  maxheight=3.5
x,x,x,-  maxheight=3,9~m
x,x,x,x  maxheight=13'1"
x,x,x,-  maxheight=12~ft~11~in
x,x,x,x  maxheight=default
-,x,x,-  maxwidth=1.5
x,x,x,-  maxweight=7500~kg
x,x,x,-  maxweight=10,000~lbs
x,x,x,x  maxweight=7.5 maxweight:hgv=20~st
x,x,x,-  maxaxleload=8
x,x,x,-  maxheight=10'6''
x,x,x,-  maxheight=10′6″
x,x,x,-  maxheight=10'-6"
x,x,x,x  maxheight=13'-1"
x,x,x,x  maxheight=13′1″
x,x,x,-  maxheight=3.5~meters
x,x,x,-  maxheight=10~feet
x,x,x,-  maxheight=3,500
x,x,x,-  maxheight=4,5;3,5
x,x,x,-  maxweight=5~tons
x,x,x,-  maxweight=19~Tons
x,x,x,-  maxweight=10000~lb
x,x,x,-  maxweight=5~lt
x,x,x,x  maxweight=17.8~lt
x,x,x,-  maxweight=3,500
x,x,x,-  maxweight=3.500~kg
x,x,x,-  maxweight=7.5 maxweight:hgv=heavy
x,x,x,x  maxweight=7.5 maxweight:hgv=none

-,x,x,-  @barrier=bollard
x,x,x,x  @barrier=bollard @motor_vehicle=yes
-,x,x,-  @barrier=bollard @access=yes
-,x,x,-  @barrier=block @access=permissive
-,-,x,-  @barrier=stile @access=destination
-,-,-,-  @barrier=wall @access=customers
-,-,-,-  @barrier=gate @locked=yes @access=yes
-,-,x,-  @barrier=gate @locked=yes @access=yes @foot=yes
x,x,x,x  @barrier=yes @access=yes
x,x,x,x  @barrier=gate
-,-,-,-  @barrier=gate @locked=yes
-,-,x,-  @barrier=gate @access=private @foot=yes
-,-,x,-  @barrier=stile
-,-,-,-  @barrier=wall
x,x,x,-  @barrier=height_restrictor @maxheight=2.1
x,-,x,x  @bicycle=no
x,x,x,x  @highway=crossing @bicycle=no

x,x,x,x  route=ferry
-,x,x,-  route=ferry foot=yes
x,-,x,x  route=ferry foot=yes motor_vehicle=yes bicycle=no
TABLE

# Seconds for the kilometre, and after a slash those for the way back if they differ
check_table(<<'TABLE', q{concat(round(forth), '/' || nullif(round(back), round(forth)))});
144,225,720,144     highway=residential
36,,,45             highway=motorway
90,225,720,90       maxspeed=50
93,225,720,93       maxspeed=30~mph
243,225,720,243     maxspeed=10~knots
450,360,720,450     maxspeed=10km/h
150,225,720,150     maxspeed=50;30
90,225,720,90       maxspeed=PT:urban
75,225,720,75       maxspeed=RU:urban
150,225,720,150     maxspeed=DE:zone30
144,225,720,144     maxspeed=signals
144,225,720,144     maxspeed=0
144,225,720,144     maxspeed=nan
90/150,225,720,90/150  maxspeed=50 maxspeed:backward=30
45,225,720,75       maxspeed=100 maxspeed:hgv=60
120,300,720,120     maxspeed=90 surface=gravel
144,720,720,144     bicycle=dismount
,720,720,           highway=footway
,240,720,           highway=footway bicycle=designated
,2400,1440,         highway=steps
154,235,720,154     @highway=traffic_signals
144/154,225/235,720,144/154  @highway=traffic_signals @traffic_signals:direction=backward
240,240,240,240     route=ferry
600,600,600,600     route=ferry duration=10
5400,5400,5400,5400 route=ferry duration=01:30
95,95,95,95         route=ferry duration=0:01:35
3660,3660,3660,3660 route=ferry duration=PT1H1M
240,240,240,240     route=ferry duration=soon
TABLE

my $limits = osm_file(
	'node 1 0,0 maxheight=low',
	'node 2 1,0 maxheight=default',
	'way 1 1,2 highway=primary maxweight=heavy maxwidth=narrow',
	'way 2 1,2 highway=primary maxweight=none maxheight=3');
like(
	import_or_die($node, $limits, @quickly),
	qr/ 2  objects with unreadable size limits/,
	'limits that cannot be read are counted');

# Profile files

my $road = osm_file('node 1 0,0', 'node 2 8.9832,0', 'way 1 1,2 highway=path surface=mud');
my $cart = "modes cart\nallow yes\ndeny no\nroad highway=track|path surface!=sand 5 mph\n";
my %forms = (
	'Windows' => "\xef\xbb\xbf" . $cart =~ s/\n/\r\n/gr,
	'carriage returns' => $cart =~ tr/\n/\r/r,
	'tabs, comments and no last newline' => $cart =~ s/ /\t /gr =~ s/\n/ # so\n\n /gr =~ s/\s+\z//r,
	'no-break spaces' => $cart =~ s/ /\xc2\xa0/gr);
for my $form (sort keys %forms)
{
	import_or_die($node, $road, @quickly, '--profile', write_temp_file('cart.txt', $forms{$form}));
	is(sql('SELECT round(cart_cost) FROM roads'), 447, "a profile with $form");
}

my %mistakes = (
	'hight 4' => 'unknown keyword "hight"',
	'height 3,8' => 'a length such as 3.8 m.*not "3,8"',
	'height 4 t' => 'a length',
	'weight 18 tons' => 'a weight',
	'weight -1' => 'a weight',
	'top_speed 0' => 'at least',
	'top_speed 1e3' => 'a speed',
	'road highway=primary' => 'a speed',
	'road highway = primary 50' => 'must start with a condition',
	'road highway=primary,trunk 50' => 'is no condition',
	'closed highway="track"' => 'is no condition',
	'closed highway=“path”' => 'is no condition',
	'closed highway=track path' => '"path" is too much',
	'modes horse' => 'given twice',
	'deny private, military' => 'with spaces between',
	'deny yes' => 'another meaning',
	'u_turns often' => 'anywhere, dead_ends or never');
my %refusals = (
	(map { ("$cart$_\n" => "line 5: .*$mistakes{$_}") } keys %mistakes),
	'' => 'has no line "modes"',
	"${cart}dismount dismount" => 'has no line "push_speed"',
	$cart =~ s/(.)/$1\0/gsr => 'save it as UTF-8',
	"#" x 300_000 => 'larger than');
for my $text (sort keys %refusals)
{
	my ($status, undef, $error) =
	  run_importer($node, $road, '--profile', write_temp_file('cart.profile', $text));
	like("$status $error", qr/\A1 .*cart\.profile.*$refusals{$text}/, "refused: $refusals{$text}");
}

done_testing();
