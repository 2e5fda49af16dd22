--
-- Turn rules and U-turns.  The unit tests compare the searches with a naive one on many graphs.
--
\i sql/include/setup.sql

--        6
--        |6
--   1----2----3     Edge 7 leads from 2 down to 5.  The block 2, 3, 4, 5 can be driven round.
--     1  |  2 |3
--        5----4
--           4
CREATE TABLE roads (LIKE edge);
INSERT INTO roads VALUES (1, 1, 2, 1, 1), (2, 2, 3, 1, 1), (3, 3, 4, 1, 1), (4, 4, 5, 1, 1),
                         (6, 2, 6, 1, 1), (7, 2, 5, 9, 3);
CREATE TABLE turns (path bigint[], cost float8, via bigint, mandatory boolean);
INSERT INTO turns VALUES ('{1,6}');

CALL create_indexed_graph('g', 'roads');
SELECT byway.set_turns('g', 'turns');
CALL rebuild('g');
SELECT turns, u_turns, u_turn_cost, skipped_turns, vertex_count, tracked FROM byway.graphs;

-- One row for each different answer of the methods that can give one
CREATE FUNCTION drive(start bigint, goal bigint, methods text[] = '{auto, cch, dijkstra, astar}',
                      avoid bigint[] = NULL)
RETURNS TABLE (cost float8, path_cost float8, edges bigint[]) LANGUAGE sql STABLE AS $$
    SELECT DISTINCT byway.cost('g', start, goal, method, avoid => avoid), path.*
    FROM unnest(methods) AS method,
         LATERAL (SELECT max(agg_cost), array_agg(edge ORDER BY seq)
                  FROM byway.route('g', start, goal, method, avoid => avoid)) AS path
$$;

-- The turn from 1 into 6 is banned, so the way leads round the block, and passes vertex 2 twice.
SELECT * FROM route_by_all('g', 1, 6);
SELECT * FROM route_by_all('g', 6, 1);
SELECT * FROM route_by_all('g', 2, 2);
SELECT * FROM byway.verify('g');

-- Every kind of query obeys.
SELECT * FROM byway.cost_matrix('g', '{1, 6}');
SELECT * FROM byway.nearest('g', 1, '{1, 4, 6}', 3);
SELECT start_vid, end_vid, array_agg(node ORDER BY seq) AS nodes
FROM byway.routes('g', '{1}', '{1, 3, 6}', 'dijkstra') GROUP BY 1, 2 ORDER BY 2;
SELECT * FROM byway.reachable('g', '{1}');
SELECT * FROM byway.reachable('g', '{6}', 4, inbound => true);
SELECT node, edge, cost, agg_cost FROM byway.route_on_edges('g', 1, 0.5, 6, 0.5);
SELECT node, edge, cost, agg_cost FROM byway.route_on_edges('g', 1, 1, 6, 0.5);
SELECT max(route_agg_cost) AS afresh FROM byway.route_via('g', '{1, 2, 6}');
SELECT path_id, node, edge, route_agg_cost FROM byway.route_via('g', '{1, 2, 6}', through => true);
SELECT count(*) FROM byway.regions('g', 'arcflags');
SELECT * FROM byway.search_space('g', 1, 3, 'dijkstra');

-- Closing an edge makes a dead end, where one may turn round.
SELECT * FROM drive(1, 6, '{auto, ch, cch, dijkstra}', avoid => '{3}');

-- Writes to either table count at once, without a reading of the tables.
BEGIN;
DELETE FROM turns;
SELECT * FROM drive(1, 6);
INSERT INTO turns VALUES ('{1,6}', 2.5, NULL), ('{1,6}', 1, 2), ('{1,6}', 100, 1);
SELECT node, edge, cost FROM byway.route('g', 1, 6);
SELECT cost, reads_table FROM ask('g', 1, 6);
ROLLBACK;
BEGIN;
INSERT INTO turns VALUES ('{1,2,3}', NULL, NULL, false);
SELECT * FROM drive(1, 4) UNION ALL SELECT * FROM drive(2, 4);
UPDATE turns SET mandatory = true WHERE path = '{1,2,3}';
SELECT * FROM drive(1, 5) UNION ALL SELECT * FROM drive(1, 3);
DELETE FROM roads WHERE id = 3;
SELECT * FROM drive(1, 5);
INSERT INTO roads VALUES (8, 6, 9, 1, -1);
SELECT * FROM drive(1, 9);
TRUNCATE turns;
SELECT * FROM drive(1, 9);
ROLLBACK;

-- The policies
SELECT byway.set_turns('g', 'turns', 'anywhere', 0.5);
SELECT * FROM drive(1, 6, '{auto}');
SELECT byway.set_turns('g', 'turns', 'never');
SELECT * FROM drive(1, 6, '{auto}', avoid => '{3, 7}');
SELECT byway.cost('g', 1, 6, 'ch');
CALL rebuild('g');

-- Bad rules are counted or refused.
INSERT INTO turns VALUES ('{1}'), (NULL), ('{1,NULL}'), ('{1,4}'), ('{1,99}');
INSERT INTO turns VALUES ('{1,2}', NULL, 5, true);
CALL rebuild('g');
SELECT skipped_turns, byway.cost('g', 1, 6) FROM byway.graphs;
INSERT INTO turns VALUES ('{1,2}', 'NaN');
INSERT INTO turns SELECT array_agg(n) FROM generate_series(1, 65) AS n;
SELECT byway.set_turns('g', 'turns', 'sometimes');
SELECT byway.set_turns('g', 'turns', u_turn_cost => -1);
SELECT byway.set_turns('g', 'roads');
SELECT byway.set_turns('g', 'turns', via => 'mandatory');
SELECT byway.create_graph('negative', 'roads', negative_costs => true);
SELECT byway.set_turns('negative');
SELECT byway.drop_graph('negative');

-- Rights and row-level security
CREATE ROLE regress_driver;
GRANT SELECT ON roads TO regress_driver;
SET ROLE regress_driver;
SELECT byway.cost('g', 1, 6);
RESET ROLE;
GRANT SELECT ON turns TO regress_driver;
SET ROLE regress_driver;
SELECT byway.cost('g', 1, 6);
SELECT byway.drop_turns('g');
RESET ROLE;
ALTER TABLE turns ENABLE ROW LEVEL SECURITY;
SET ROLE regress_driver;
SELECT byway.cost('g', 1, 6) AS without_the_hidden_ban;
RESET ROLE;
DROP OWNED BY regress_driver;
DROP ROLE regress_driver;

-- Renames, a trigger that was off, a view of rules, and drops
ALTER TABLE turns RENAME path TO edges;
ALTER TABLE turns RENAME TO bans;
SELECT turns, cost, reads_table FROM byway.graphs, ask('g', 1, 6);
\set VERBOSITY terse
ALTER TABLE bans DROP COLUMN via;
\set VERBOSITY default
ALTER TABLE bans DISABLE TRIGGER USER;
UPDATE bans SET cost = 1 WHERE edges = '{1,6}';
SELECT tracked, byway.cost('g', 1, 6) FROM byway.graphs;
ALTER TABLE bans DISABLE ROW LEVEL SECURITY;
CREATE VIEW doubled AS SELECT edges::integer[] AS path, 2 * cost AS cost FROM bans;
SELECT byway.set_turns('g', 'doubled');
SELECT tracked, byway.cost('g', 1, 6) FROM byway.graphs;
UPDATE bans SET cost = 2 WHERE edges = '{1,6}';
SELECT byway.cost('g', 1, 6);
DROP TABLE bans CASCADE;
SELECT turns, u_turns, byway.cost('g', 1, 6) FROM byway.graphs;
SELECT byway.drop_turns('g');
CALL rebuild('g');
SELECT u_turns, skipped_turns, check_routes('g') FROM byway.graphs;
SELECT count(*) FROM pg_trigger WHERE tgname LIKE 'byway%turns%';

\i sql/include/teardown.sql
