-- The recipe of docs/networks.md for osm2pgsql, and how many pairs on the main island have a route.

CREATE VIEW all_lines AS
SELECT osm_id, name, highway, way,
       coalesce(oneway, CASE WHEN junction = 'roundabout' OR highway = 'motorway' THEN 'yes' END) AS oneway
FROM planet_osm_line
WHERE highway ~ '^(motorway|trunk|primary|secondary|tertiary|unclassified|residential|living_street|service)';
CREATE VIEW car_lines AS SELECT * FROM all_lines WHERE highway !~ '^service';

-- Of 10,000 pairs of vertices, for a graph that has its table's name.  Gozo and Comino are north of 36°.
CREATE FUNCTION pg_temp.percent_routed(graph text, OUT percent numeric) LANGUAGE plpgsql AS $$
DECLARE
    ids bigint[];
BEGIN
    PERFORM byway.create_graph(graph, graph::regclass);
    PERFORM byway.create_index(graph, background => false), setseed(0.5);
    EXECUTE format('SELECT ARRAY(SELECT DISTINCT unnest(ARRAY[source, target]) FROM %I
                                 WHERE ST_YMax(ST_Transform(geom, 4326)) < 36 ORDER BY 1)', graph) INTO ids;
    SELECT round(count(byway.cost(graph, ids[1 + floor(random() * cardinality(ids))],
                                  ids[1 + floor(random() * cardinality(ids))])) / 100.0, 1)
    INTO percent FROM generate_series(1, 10000);
END
$$;

SELECT clock_timestamp() AS started \gset
SELECT byway.build_network('car_lines', 'built', oneway => 'oneway', forward => '{yes}', backward => '{-1}');
SELECT bench.record('build_network', bench.seconds_since(:'started'));
SELECT percent, CASE WHEN percent >= 97 THEN 'met' ELSE 'MISSED' END AS result
FROM pg_temp.percent_routed('built') AS percent \gset

SELECT clock_timestamp() AS started \gset
SELECT count(*) FROM byway.inspect('built');
SELECT bench.record('inspect', bench.seconds_since(:'started'));

SELECT byway.build_network('all_lines', 'with_service', oneway => 'oneway', forward => '{yes}', backward => '{-1}');
SELECT pg_temp.percent_routed('with_service') AS with_service \gset
\echo
\echo 'Malta:' :percent'% of pairs of vertices on the main island have a route. The target is 97%:' :result
\echo 'With service roads, which bring more islands, it is' :with_service'%.'
