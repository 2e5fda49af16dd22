-- From coordinates to geometry, beside pgr_dijkstra from vertex to vertex, and beside version 1.0 of
-- byway_postgis.

\ir compare.sql

CREATE EXTENSION byway_postgis VERSION '1.0';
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

-- The query may use the columns of bench.pairs. All calls are in one statement.
CREATE FUNCTION pg_temp.mean(query text, pairs integer) RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz;
    times float8[];
BEGIN
    FOR round IN 1 .. 3 LOOP
        started := clock_timestamp();
        EXECUTE format('SELECT count(answer) FROM bench.pairs, LATERAL (%s) AS q (answer) WHERE n <= %s', query, pairs);
        times := times || bench.seconds_since(started) / pairs;
    END LOOP;
    RETURN (SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY t) FROM unnest(times) AS t);
END
$$;

CREATE TEMP TABLE works (name, pairs, against_1_0, query) AS VALUES
    ('snap', 2000, 1.0 / 15, $$SELECT distance FROM byway.snap('car', from_point)$$),
    ('route_line', 500, NULL, $$SELECT byway.route_line('car', from_point, to_point)$$),
    ('service_area, 2 minutes', 50, NULL, $$SELECT count(geom) FROM byway.service_area('car', from_point, 120)$$),
    ('isochrones, 3, 6 and 9 minutes', 10, 1.0 / 20,
     $$SELECT count(geom) FROM byway.isochrone('car', from_point, '{180, 360, 540}')$$);
SELECT bench.record(name || ', in 1.0', pg_temp.mean(query, pairs)) FROM works;
ALTER EXTENSION byway_postgis UPDATE;
SELECT bench.record(name, pg_temp.mean(query, pairs), peer => name || ', in 1.0', at_most => against_1_0) FROM works;

\set pgr_dijkstra 'SELECT max(agg_cost) FROM pgr_dijkstra(''SELECT gid AS id, source, target, cost_s AS cost, reverse_cost_s AS reverse_cost FROM ways'', source, target)'
SELECT pg_temp.run(:'pgr_dijkstra', 1);
CALL pg_temp.compare(
    'pgr_dijkstra', 50, :'pgr_dijkstra',
    'directions, between vertices, a statement each', 2000,
    $$SELECT sum(cost) FROM byway.directions('car', from_vertex, to_vertex)$$);
SELECT bench.record('route_line, with snapping', pg_temp.mean(query, 4000), peer => 'pgr_dijkstra', at_most => 1.0 / 1000)
FROM works WHERE name = 'route_line';

SELECT array_agg(source) AS sources, array_agg(target) AS targets, array_agg(from_point) AS starts, array_agg(to_point) AS ends
FROM bench.pairs WHERE n <= 100 \gset
SELECT bench.record('cost_matrix, 100 x 100, and 200 snaps', 200 * value + pg_temp.mean(
           format('SELECT sum(agg_cost + n) FROM byway.cost_matrix(%L, %L, %L, missing_ok => n > 0)', 'car', :'sources', :'targets'), 100))
FROM bench.figures WHERE name = 'snap';
SELECT bench.record('point_matrix, 100 x 100', pg_temp.mean(
           format('SELECT sum(agg_cost + n) FROM byway.point_matrix(%L, %L, %L, 1e6 + n)', 'car', :'starts', :'ends'), 100),
       peer => 'cost_matrix, 100 x 100, and 200 snaps', at_most => 2);

CREATE TABLE addresses AS
SELECT ST_Translate(from_point, (random() - 0.5) / 500, (random() - 0.5) / 500) AS point
FROM bench.pairs, generate_series(1, 25) WHERE n <= 4000 ORDER BY random();
SELECT bench.record('point_nearest, 100,000 x 20', pg_temp.mean($$
           SELECT count(*) FROM byway.point_nearest('car', ARRAY(TABLE addresses),
                                                    ARRAY(SELECT to_point FROM bench.pairs WHERE n <= 20))$$, 1),
       peer => 'pgr_dijkstra', at_most => 15);
