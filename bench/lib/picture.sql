-- Writes the files that picture.gnuplot draws, into the current directory.

\pset format unaligned
\pset fieldsep ' '
\pset tuples_only on
\o /dev/null

SELECT byway.create_graph('roads', 'edges');
SELECT byway.create_index('roads', method) FROM unnest(ARRAY['arcflags', 'ch', 'chase']) AS method;
SELECT byway.wait('roads');

CREATE TABLE places AS
SELECT DISTINCT source AS node, x1 / 1e6 AS x, y1 / 1e6 AS y FROM edges;

-- From Morristown in New Jersey to White Plains
SELECT node AS start FROM places ORDER BY point(x, y) <-> point(-74.481, 40.797), node LIMIT 1 \gset
SELECT node AS goal FROM places ORDER BY point(x, y) <-> point(-73.763, 41.034), node LIMIT 1 \gset

SELECT x1 / 1e6, y1 / 1e6, (x2 - x1) / 1e6, (y2 - y1) / 1e6
FROM edges WHERE source < target ORDER BY id \g roads.txt

SELECT x, y FROM byway.route('roads', :start, :goal) JOIN places USING (node) ORDER BY seq \g route.txt
SELECT x, y FROM places WHERE node IN (:start, :goal) ORDER BY node \g ends.txt
SELECT x, y, region FROM byway.regions('roads') JOIN places USING (node) ORDER BY node \g regions.txt

CREATE TABLE settled AS
SELECT method, x, y, forward
FROM unnest(ARRAY['dijkstra', 'bidirectional', 'arcflags', 'ch', 'chase']) AS method,
     byway.search_space('roads', :start, :goal, method) JOIN places USING (node);

SELECT method, x, y, forward::integer FROM settled ORDER BY 1, 2, 3, 4 \g settled.txt
SELECT format('settled_%s = "%s"', method, to_char(count(*), 'FM999,999'))
FROM settled GROUP BY method \g counts.gnuplot
