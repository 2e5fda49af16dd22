-- A city's centre lines.  No route may jump, or go against its street's direction.

SELECT clock_timestamp() AS started \gset
SELECT byway.build_network('streets', 'built', oneway => 'direction');
SELECT bench.record('build_network', bench.seconds_since(:'started'));
SELECT byway.create_graph('built', 'built');

-- Each step's line as it is travelled, and whether that is the way in which its street is drawn
SELECT setseed(0.5);
CREATE TABLE steps AS
WITH pairs AS MATERIALIZED (
    SELECT n, 1 + floor(random() * last)::bigint AS start, 1 + floor(random() * last)::bigint AS goal
    FROM (SELECT max(greatest(source, target)) FROM built) AS vertices (last), generate_series(1, 1000) AS n)
SELECT n, seq, s.direction, line,
       ST_LineLocatePoint(part, ST_LineInterpolatePoint(line, 0.4)) <
       ST_LineLocatePoint(part, ST_LineInterpolatePoint(line, 0.6)) AS is_as_drawn
FROM pairs, byway.route('built', start, goal) AS r
JOIN built AS e ON e.id = r.edge JOIN streets AS s USING (ogc_fid),
LATERAL (SELECT CASE r.node WHEN e.source THEN e.geom ELSE ST_Reverse(e.geom) END) AS travelled (line),
LATERAL (SELECT d.geom FROM ST_Dump(s.geom) AS d
         ORDER BY ST_Distance(d.geom, ST_LineInterpolatePoint(line, 0.5)) LIMIT 1) AS drawn (part);

CREATE TABLE tally AS
SELECT count(DISTINCT n) AS routes,
       count(*) FILTER (WHERE ST_Distance(ST_EndPoint(before), ST_StartPoint(line)) > 0) AS jumps,
       count(*) FILTER (WHERE direction IN ('1', '-1')) AS one_way,
       count(*) FILTER (WHERE direction = CASE WHEN is_as_drawn THEN '-1' ELSE '1' END) AS wrong_way
FROM (SELECT *, lag(line) OVER (PARTITION BY n ORDER BY seq) AS before FROM steps) AS steps;
TABLE tally \gset
\echo
\echo 'Cambridge:' :routes 'of 1,000 pairs have a route, with' :jumps 'jumps. Of their' :one_way 'steps on one-way streets,' :wrong_way 'go the wrong way.'
DO $$ BEGIN ASSERT (SELECT one_way > 0 AND jumps = 0 AND wrong_way = 0 FROM tally); END $$;

-- The file's own ids do not agree with its lines.
SELECT byway.create_graph('own', 'streets', source => 'fromnode', target => 'tonode', cost => 'majorroad',
                          directed => false);
SELECT count AS misses FROM byway.inspect('own') WHERE finding = 'lines that miss their vertex' \gset
\echo 'By its own FromNode and ToNode, inspect finds' :misses 'lines that miss their vertex.'
DO $$ BEGIN ASSERT NOT EXISTS (SELECT FROM byway.inspect('built') WHERE finding LIKE 'lines%'); END $$;
