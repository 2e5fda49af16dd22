-- A view's columns may differ by role, each for itself.  A role learns only of its own values.
\i sql/include/postgis.sql

CREATE ROLE regress_visitor;
CREATE TABLE apart AS
SELECT n AS id, 2 * n AS source, 2 * n + 1 AS target, 1 AS cost, 1 AS reverse_cost,
       ST_MakeLine(ST_Point(10 * n, 0), ST_Point(10 * n, 5)) AS geom
FROM generate_series(1, 5) AS n;
CREATE TABLE hidden AS SELECT unnest('{2, 4}'::int[]) AS id;
ALTER TABLE hidden ENABLE ROW LEVEL SECURITY;

--
-- What is snappable: edges 2 and 4 for the owner, and none for the visitor
--

CREATE VIEW by_policy WITH (security_invoker) AS
SELECT *, EXISTS (SELECT FROM hidden WHERE hidden.id = apart.id) AS snappable FROM apart;
CREATE VIEW by_name AS
SELECT *, id IN (2, 4) AND current_user <> 'regress_visitor' AS snappable FROM apart;
CREATE TABLE private AS TABLE hidden;
CREATE VIEW by_grant WITH (security_invoker) AS
SELECT *, id IN (TABLE private) AS snappable FROM apart;
SELECT byway.create_graph(name, name::regclass), byway.set_snapping(name, 'snappable')
FROM unnest('{by_policy, by_name, by_grant}'::text[]) AS name;
GRANT SELECT ON apart, hidden, by_policy, by_name, by_grant TO regress_visitor;

CREATE VIEW seen AS
SELECT graph, (SELECT examples FROM byway.inspect(graph) WHERE finding = 'islands') AS islands,
       (byway.snap(graph, 'POINT(0 0)')).edge
FROM unnest('{by_policy, by_name}'::text[]) AS graph;
GRANT SELECT ON seen TO regress_visitor;
TABLE seen;
SET ROLE regress_visitor;
TABLE seen;
SELECT byway.mark_islands('by_policy'); \echo :SQLSTATE

-- Without the rights under the view, the lines are left out, and so all islands count.
SET client_min_messages = notice;
SELECT examples FROM byway.inspect('by_grant') WHERE finding = 'islands';
SET client_min_messages = warning;
SELECT byway.snap('by_grant', 'POINT(0 0)'); \echo :SQLSTATE
RESET ROLE;

--
-- Costs, which are looked up for rows that share their id and ends.  Each role has another row open.
--

CREATE TABLE pair (id int, source int, target int, is_visitors boolean, geom geometry);
INSERT INTO pair VALUES (1, 1, 2, false, 'LINESTRING(0 0, 10 0)'),
                        (1, 1, 2, true, 'LINESTRING(0 0, 0 10, 10 10, 10 0)');
CREATE VIEW tolls AS
SELECT id, source, target, geom,
       CASE WHEN is_visitors = (current_user = 'regress_visitor') THEN 10 ELSE -1 END AS cost
FROM pair;
SELECT byway.create_graph('tolls', 'tolls');
GRANT SELECT ON tolls TO regress_visitor;
SELECT geom FROM snap('tolls', 'POINT(4 3)');
SET ROLE regress_visitor;
SELECT geom FROM snap('tolls', 'POINT(4 3)');
RESET ROLE;

--
-- Coordinates and lines, of which the visitor gets none
--

CREATE VIEW masked_lines AS
SELECT id, source, target, cost, reverse_cost,
       CASE WHEN current_user <> 'regress_visitor' THEN geom END AS geom
FROM block;
CREATE VIEW masked_points WITH (security_invoker) AS
SELECT id, source, target, cost, reverse_cost, (SELECT min(id) FROM hidden) * source AS x1,
       (SELECT min(id) FROM hidden) * target AS x2
FROM block;
SELECT byway.create_graph('lines', 'masked_lines'),
       byway.create_graph('points', 'masked_points', coordinates => '{x1, x1, x2, x2}');
SELECT byway.create_index('points', 'arcflags', '{"partition": "kdtree"}', background => false) > 0 AS built;
GRANT SELECT ON block, masked_lines, masked_points TO regress_visitor;
SELECT byway.cost('lines', 1, 3, 'astar'), byway.cost('points', 1, 3, 'astar');
SELECT count(*) FROM byway.regions('points', 'arcflags');

-- Not even from what the connection has kept for the owner
SET ROLE regress_visitor;
SELECT byway.cost('lines', 1, 3, 'astar');
SELECT byway.cost('points', 1, 3, 'astar');
SELECT count(*) FROM byway.regions('points', 'arcflags'); \echo :SQLSTATE
SELECT edge FROM byway.snap('lines', 'POINT(0 0)');
SELECT examples FROM byway.inspect('lines') WHERE finding = 'missing lines';

-- The edges are the same for all, so the index still answers.
SELECT method, cost FROM byway.explain('points', 1, 3, 'arcflags');
RESET ROLE;

DROP SCHEMA "Our GIS" CASCADE;
\i sql/include/teardown.sql
DROP ROLE regress_visitor;
