-- From coordinates to geometry, beside pgr_dijkstra from vertex to vertex.

\ir compare.sql

CREATE EXTENSION byway_postgis;
SELECT byway.create_graph('car', 'ways', cost => 'cost_s');
SELECT byway.create_index('car', 'ch');
SELECT byway.wait('car');

-- Only pairs with a route count, since the others take less time. Each point is some 20 metres off
-- its vertex.
CREATE TABLE trips AS
SELECT row_number() OVER (ORDER BY n) AS n, source, target, a.the_geom AS from_vertex,
       b.the_geom AS to_vertex, ST_Translate(a.the_geom, 0.0002, 0.0001) AS from_point,
       ST_Translate(b.the_geom, -0.0001, 0.0002) AS to_point
FROM bench.pairs JOIN ways_vertices_pgr AS a ON a.id = source JOIN ways_vertices_pgr AS b ON b.id = target
WHERE n <= 5000 AND byway.cost('car', source, target) IS NOT NULL;
DROP TABLE bench.pairs;
ALTER TABLE trips RENAME TO pairs;
ALTER TABLE pairs ADD PRIMARY KEY (n);
ALTER TABLE pairs SET SCHEMA bench;
VACUUM ANALYZE;
CHECKPOINT;

\set pgr_dijkstra 'SELECT max(agg_cost) FROM pgr_dijkstra(''SELECT gid AS id, source, target, cost_s AS cost, reverse_cost_s AS reverse_cost FROM ways'', source, target)'
SELECT pg_temp.run(:'pgr_dijkstra', 1);
CALL pg_temp.compare(
    'pgr_dijkstra', 50, :'pgr_dijkstra',
    'directions, between vertices', 2000,
    $$SELECT sum(cost) FROM byway.directions('car', from_vertex, to_vertex)$$);

SELECT bench.record(name, (pg_temp.run(query, pairs)).mean_seconds, peer => 'pgr_dijkstra',
                    at_most => at_most)
FROM (VALUES
    ('route_line, with snapping', 2000, 1.0 / 20,
     $$SELECT ST_NPoints(byway.route_line('car', from_point, to_point))$$),
    ('snap', 2000, NULL, $$SELECT distance FROM byway.snap('car', from_point)$$),
    ('service_area, 2 minutes', 100, NULL,
     $$SELECT count(geom) FROM byway.service_area('car', from_point, 120)$$),
    ('isochrone, 2 minutes', 50, NULL,
     $$SELECT count(geom) FROM byway.isochrone('car', from_point, '{120}')$$),
    ('isochrone, 10 minutes', 10, NULL,
     $$SELECT count(geom) FROM byway.isochrone('car', from_point, '{600}')$$)
) AS measurements (name, pairs, at_most, query);
