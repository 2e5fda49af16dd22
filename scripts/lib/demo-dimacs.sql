-- The demo's tour of byway, over a table "edges" with one row for each arc.

\pset footer off

\set ECHO queries
CREATE EXTENSION byway;
\timing on
SELECT byway.create_graph('roads', 'edges') \g /dev/null
SELECT byway.create_index('roads') \g /dev/null
SELECT byway.wait('roads') \g /dev/null
\timing off
\set ECHO none

\echo
SELECT g.graph, g.vertex_count, g.edge_count, i.method, i.state, pg_size_pretty(i.bytes) AS size
FROM byway.graphs g JOIN byway.indexes i USING (graph);

-- Any two vertices may have no route between them, so take the longest among a sample of pairs.
-- The ends of one edge are among the pairs, so there is always something to show.
WITH sample AS (SELECT source, target FROM edges ORDER BY hashint8(id) LIMIT 20)
SELECT a.source AS start_vid, b.target AS end_vid
FROM sample a, sample b
ORDER BY byway.cost('roads', a.source, b.target) DESC NULLS LAST, 1, 2
LIMIT 1 \gset

\set ECHO queries
SELECT * FROM byway.route('roads', :start_vid, :end_vid) LIMIT 10;
\timing on
SELECT count(*) AS rows, max(agg_cost) AS cost FROM byway.route('roads', :start_vid, :end_vid);
\timing off
\set ECHO none

\echo
\echo 'The same route by each method, with the vertices that it has to settle:'
\echo
SELECT e.method, e.cost, e.settled
FROM unnest(ARRAY['dijkstra', 'bidirectional', 'ch']) AS m,
     byway.explain('roads', :start_vid, :end_vid, method => m) AS e;
