-- Queries with many ends, each beside pgRouting's and checked against it.

\ir compare.sql

SELECT byway.create_graph('roads', 'edges');
SELECT byway.create_index('roads', 'ch');
SELECT byway.wait('roads');
CHECKPOINT;

\set edges '''SELECT id, source, target, cost FROM edges'''
SELECT quote_literal(array_agg(target)) || '::bigint[]' AS ends FROM bench.pairs WHERE n <= 100 \gset

CALL pg_temp.compare(
    'pgr_dijkstraCostMatrix, 100 x 100', 1,
    format('SELECT sum(agg_cost) FROM pgr_dijkstraCostMatrix(%s, %s)', :'edges', :'ends'),
    'cost_matrix, 100 x 100', 200,
    format('SELECT sum(agg_cost) FROM byway.cost_matrix(%L, %s)', 'roads', :'ends'),
    at_most => 1.0 / 1500);

CALL pg_temp.compare(
    'pgr_dijkstraNearCost, 1 of 100', 10,
    format('SELECT sum(agg_cost) FROM pgr_dijkstraNearCost(%s, source, %s)', :'edges', :'ends'),
    'nearest, 1 of 100', 2000,
    format('SELECT sum(agg_cost) FROM byway.nearest(%L, source, %s)', 'roads', :'ends'));

-- A limit within which a twentieth of all trips stay
SELECT percentile_disc(0.05) WITHIN GROUP (ORDER BY byway.cost('roads', source, target)) AS near
FROM bench.pairs WHERE n <= 2000 \gset

CALL pg_temp.compare(
    'pgr_drivingDistance, 5% of the graph', 10,
    format('SELECT sum(agg_cost) FROM pgr_drivingDistance(%s, source, %s)', :'edges', :near),
    'reachable, 5% of the graph', 300,
    format('SELECT sum(agg_cost) FROM byway.reachable(%L, ARRAY[source], %s)', 'roads', :near));

CALL pg_temp.compare(
    'pgr_drivingDistance, all of it', 3,
    format('SELECT sum(agg_cost) FROM pgr_drivingDistance(%s, source, 1e300)', :'edges'),
    'reachable, all of it', 20,
    format('SELECT sum(agg_cost) FROM byway.reachable(%L, ARRAY[source])', 'roads'));
