# Other tests rest on path_problem(), so it has to notice each way in which a path can be wrong.

use strict;
use warnings;

use Byway::Test qw(load_helper_sql start_node);
use Test::More;

my $node = start_node('main');
load_helper_sql($node, 'path_problem.sql');
$node->safe_psql(
	'postgres', q{
	CREATE TABLE edges (id bigint, source bigint, target bigint, cost float8);
	INSERT INTO edges VALUES (10, 1, 2, 4), (11, 2, 3, 5), (12, 2, 3, 6), (13, 2, 2, 0);
	CREATE TABLE path OF path_row;
	INSERT INTO path VALUES
		(1, 1, 1, 3, 1, 10, 4, 0), (2, 2, 1, 3, 2, 11, 5, 4), (3, 3, 1, 3, 3, -1, 0, 9);
});

# A change to the right path from 1 to 3, the expected cost, and the verdict.
my @cases = (
	['', 9, ''],
	['', 8, 'row 3: wrong total'],
	['', 'NULL', 'row 3: wrong total'],
	['DELETE FROM path', 9, 'no path'],
	['DELETE FROM path', 'NULL', ''],
	['DELETE FROM path WHERE seq = 3', 4, 'row 2: wrong end'],
	['UPDATE path SET path_seq = 1', 9, 'row 2: wrong labels'],
	['UPDATE path SET node = 7 WHERE seq = 1', 9, 'row 1: wrong start'],
	['UPDATE path SET agg_cost = 3 WHERE seq = 2', 9, 'row 2: costs do not add up'],
	['UPDATE path SET edge = 12 WHERE seq = 2', 9, 'row 2: not an edge of the table'],
	['UPDATE path SET edge = 99 WHERE seq = 2', 9, 'row 2: not an edge of the table'],
	[
		'UPDATE path SET node = 2, edge = 13, cost = 0, agg_cost = 4 WHERE seq > 1',
		9, 'row 3: repeated vertex'
	]);

for my $case (@cases)
{
	my ($change, $cost, $verdict) = @$case;
	my $problem = $node->safe_psql(
		'postgres', qq{
		BEGIN;
		$change;
		SELECT path_problem('edges', 1, 3, $cost, ARRAY(SELECT p::path_row FROM path p ORDER BY seq));
		ROLLBACK;
	});
	is($problem, $verdict, ($change || 'the right path') . ", expecting cost $cost");
}

done_testing();
