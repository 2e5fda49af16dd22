--
-- tour
--
\i sql/include/setup.sql

-- A ring of 30 vertices that is cheap one way, a slip road from 0 to 40 and on to 41, one to 50, and
-- an island
CREATE TABLE roads OF edge;
INSERT INTO roads SELECT v, v, (v + 1) % 30, 1, 10 FROM generate_series(0, 29) AS v;
INSERT INTO roads VALUES (40, 0, 40, 2, -1), (41, 40, 41, 2, -1), (50, 0, 50, 2, -1), (60, 60, 61, 1, 1);
CALL create_indexed_graph('g', 'roads');

SELECT * FROM byway.tour('g', '{5, 20, 2, 10}');
SELECT * FROM byway.tour('g', '{5, 20, 2, 10}', round_trip => false);
SELECT * FROM byway.tour('g', '{5, 20, 2, 10}', round_trip => false, keep_last => true);

-- Many stops, by every method: once round the ring
SELECT count(*) AS methods, nodes, total
FROM unnest(all_methods()) AS method, LATERAL (
    SELECT array_agg(node ORDER BY seq), max(agg_cost)
    FROM byway.tour('g', ARRAY(SELECT v * 7 % 30 FROM generate_series(0, 29) AS v), method => method)
) AS tour (nodes, total)
GROUP BY nodes, total;

-- Positions are kept, and a repeat is a stop.
SELECT node, array_agg(stop_no ORDER BY stop_no) AS stops, sum(cost) AS cost
FROM byway.tour('g', '{NULL, 5, 99, 20, 10, 20}', missing_ok => true) GROUP BY node ORDER BY node;
SELECT * FROM byway.tour('g', '{5}');
SELECT * FROM byway.tour('g', '{5}', false, true);
SELECT (SELECT count(*) FROM byway.tour('g', '{}')), (SELECT count(*) FROM byway.tour('g', NULL));

-- Pending changes, and turns
BEGIN;
DELETE FROM roads WHERE id = 25;
SELECT * FROM byway.tour('g', '{5, 20, 2}', round_trip => false);
ROLLBACK;
BEGIN;
CREATE TABLE turns AS SELECT '{6,7}'::bigint[] AS path, 100 AS cost;
SELECT byway.set_turns('g', 'turns', u_turns => 'never');
SELECT * FROM byway.tour('g', '{5, 20, 5, 10}');
ROLLBACK;

-- An open tour can end where there is no way back.
SELECT * FROM byway.tour('g', '{28, 41, 29, 40}', round_trip => false);
SELECT * FROM byway.tour('g', '{28, 29, 41}');
SELECT * FROM byway.tour('g', '{28, 41, 40}', false, true);
SELECT * FROM byway.tour('g', '{28, 50, 40}', false);
SELECT * FROM byway.tour('g', ARRAY(SELECT generate_series(0, 20) UNION ALL SELECT 60));

SELECT * FROM byway.tour('g', '{5, 99}');
SELECT * FROM byway.tour('g', '{5, 6}', NULL);
SELECT * FROM byway.tour('g', array_fill(5, '{5001}'));

\i sql/include/teardown.sql
