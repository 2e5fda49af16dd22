-- build_network() against a reference in plain PostGIS, on seeded lines.
--
-- The lines wander on a small lattice, so they often share points, overlap, loop and cross three at a
-- time.  The reference works there.  byway gets them scaled and shifted, with rounding errors.
\i sql/include/postgis.sql

CREATE TABLE walks (line int, part int, level int, z int, path geometry);

-- "variety" 1 has levels and floors.  With 3, lines follow the axes and do not overlap.
CREATE PROCEDURE draw_walks(seed int, variety int) LANGUAGE sql AS $$
    TRUNCATE walks;
    INSERT INTO walks
    SELECT line, part, CASE variety WHEN 1 THEN draw(concat(seed, 'level', line), 3) / 2 ELSE 0 END,
           CASE variety WHEN 1 THEN 5 * (draw(concat(seed, 'z', line), 4) / 3) END, path
    FROM generate_series(1, 24) AS line,
         generate_series(1, 1 + draw(concat(seed, 'parts', line), 4) / 3) AS part,
         concat_ws(' ', seed, line, part) AS name,
         LATERAL (
             SELECT ST_RemoveRepeatedPoints(ST_MakeLine(ST_Point(x, y) ORDER BY k))
             FROM (SELECT k, draw(name || 'x', 7) + sum(dx) OVER (ORDER BY k) AS x,
                          draw(name || 'y', 7) + sum(dy) OVER (ORDER BY k) AS y
                   FROM generate_series(0, 1 + draw(name, 5)) AS k,
                        LATERAL (SELECT (draw(name || 'dx' || k, 5) - 2) * (variety < 3 OR k % 2 = 0)::int,
                                        (draw(name || 'dy' || k, 5) - 2) * (variety < 3 OR k % 2 = 1)::int)
                            AS step (dx, dy)) AS points) AS walk (path)
    WHERE ST_Length(path) > 0;
    UPDATE walks SET path = ST_AddPoint(path, ST_StartPoint(path))
    WHERE line % 8 = 0 AND variety < 3 AND NOT ST_IsClosed(path);
    DELETE FROM walks AS a
    WHERE variety = 3 AND (NOT ST_IsSimple(path) OR EXISTS (
        SELECT FROM walks AS b
        WHERE (b.line, b.part) < (a.line, a.part) AND ST_Relate(a.path, b.path, '1********')));
$$;

-- The edges of each line in order.  A key stands for a vertex.
CREATE FUNCTION reference(split text)
RETURNS TABLE (line int, n bigint, ends geometry[], keys text[], length float8) LANGUAGE sql AS $$
    WITH corners AS (
        SELECT line, part, level, coalesce(z, 0) AS z, (d).path[1] AS k, (d).geom AS p,
               (d).path[1] IN (1, ST_NPoints(path)) AS is_end
        FROM (SELECT *, ST_DumpPoints(path) AS d FROM walks) AS dumped
    ), segments AS (
        SELECT line, part, level, z, k, ST_MakeLine(p, lead(p) OVER (w)) AS s,
               ST_Length(ST_MakeLine(p) OVER (w)) AS before
        FROM corners WINDOW w AS (PARTITION BY line, part ORDER BY k)
    ), hubs AS (
        -- Where lines end.  A loose end joins any level, and so does a place that has several.
        SELECT p, z, min(level) AS level,
               split = 'ends' OR count(*) = 1 OR count(DISTINCT level) > 1 AS is_open
        FROM corners GROUP BY p, z HAVING bool_or(is_end)
    ), meetings AS (
        SELECT line, part, k, p FROM corners WHERE is_end
        UNION ALL
        SELECT a.line, a.part, a.k, a.p FROM corners AS a JOIN corners AS b USING (p, z, level)
        WHERE split <> 'ends' AND (a.line, a.part, a.k) <> (b.line, b.part, b.k)
        UNION ALL
        SELECT line, part, k, p FROM segments AS a JOIN hubs AS h USING (z)
        WHERE split <> 'ends' AND ST_Intersects(s, p) AND (is_open OR a.level = h.level)
        UNION ALL
        SELECT a.line, a.part, a.k, (ST_DumpPoints(ST_Intersection(a.s, b.s))).geom
        FROM segments AS a JOIN segments AS b USING (z, level)
        WHERE split = 'crossings' AND ((a.line, a.part) <> (b.line, b.part) OR abs(a.k - b.k) > 1)
          AND ST_Intersects(a.s, b.s)
    ), cuts AS (
        SELECT DISTINCT ON (line, part, along) line, part, along, m.p,
               concat_ws(' ', round(ST_X(m.p)::numeric, 6), round(ST_Y(m.p)::numeric, 6), a.z,
                         CASE WHEN h.is_open THEN NULL ELSE a.level END) AS key
        FROM meetings AS m JOIN segments AS a USING (line, part, k)
        LEFT JOIN hubs AS h ON h.z = a.z AND ST_DWithin(h.p, m.p, 1e-9),
             round((before + coalesce(ST_Distance(ST_StartPoint(s), m.p), 0))::numeric, 7) AS along
    )
    SELECT line, row_number() OVER (PARTITION BY line ORDER BY part, along), ends, keys, length
    FROM (SELECT line, part, along, ARRAY[p, lead(p) OVER w] AS ends, ARRAY[key, lead(key) OVER w] AS keys,
                 lead(along) OVER w - along AS length
          FROM cuts WINDOW w AS (PARTITION BY line, part ORDER BY along)) AS pieces
    WHERE length IS NOT NULL
$$;

-- Where the lattice lies.  The last is across the 180th meridian.
CREATE TABLE systems (srid int, x float8, y float8, step float8);
INSERT INTO systems VALUES
    (0, 0, 0, 100), (27700, 530000.1, 180000.3, 70.7), (4326, 10.7, 59.9, 0.001), (4326, 179.9967, -16.8, 0.001);

-- Moves each end by up to a hundredth of a step in x and in y.
CREATE FUNCTION shaken(path geometry, seed text) RETURNS geometry LANGUAGE sql AS $$
    SELECT ST_MakeLine(CASE WHEN d.path[1] IN (1, ST_NPoints($1))
                            THEN ST_Translate(geom, (draw(seed || d.path[1], 200) - 99.5) / 1e4,
                                              (draw(d.path[1] || seed, 200) - 99.3) / 1e4)
                            ELSE geom END ORDER BY d.path)
    FROM ST_DumpPoints(path) AS d
$$;

CREATE FUNCTION placed(path geometry, z int, s systems) RETURNS geometry LANGUAGE sql AS $$
    SELECT ST_SetSRID(ST_MakeLine(CASE WHEN z IS NULL THEN p ELSE ST_Force3D(p, z) END ORDER BY d.path), s.srid)
    FROM ST_DumpPoints(path) AS d, LATERAL (SELECT s.x + s.step * ST_X(geom)) AS east (x),
         ST_Point(CASE WHEN s.srid = 4326 AND x > 180 THEN x - 360 ELSE x END, s.y + s.step * ST_Y(geom)) AS p
$$;

CREATE FUNCTION on_lattice(g geometry, s systems) RETURNS geometry LANGUAGE sql
RETURN ST_SetSRID(ST_Scale(ST_Translate(ST_Force2D(CASE s.srid WHEN 4326 THEN ST_ShiftLongitude(g) ELSE g END),
                                        -s.x, -s.y), 1 / s.step, 1 / s.step), 0);

-- Raises an error unless byway agrees with the reference.  Returns the number of edges.
CREATE FUNCTION compare(seed int, variety int, split text, tolerance float8) RETURNS bigint
LANGUAGE plpgsql AS $$
DECLARE
    s systems := (SELECT systems FROM systems ORDER BY srid, x OFFSET seed % 4 LIMIT 1);
    slack float8 := CASE WHEN tolerance > 0 THEN 0.1 ELSE 1e-6 END;
    found record;
BEGIN
    CALL draw_walks(seed, variety);
    CREATE TEMP TABLE lines AS
    SELECT line, level,
           ST_Collect(placed(CASE WHEN tolerance > 0 THEN shaken(path, concat_ws(' ', seed, line, part, ''))
                                  ELSE path END, z, s) ORDER BY part) AS geom
    FROM walks GROUP BY line, level
    UNION ALL VALUES (0, 0, NULL::geometry), (0, 0, 'LINESTRING EMPTY')
    ORDER BY line;
    PERFORM byway.build_network('lines', 'pg_temp.net', tolerance, split, 'level');

    WITH pairs AS (
        SELECT *, ARRAY[ST_StartPoint(geom), ST_EndPoint(geom)] AS tips, ARRAY[source, target] AS vids
        FROM (SELECT *, row_number() OVER (PARTITION BY line ORDER BY id) AS n FROM net) AS actual
        FULL JOIN reference(split) USING (line, n))
    SELECT count(*) / 2 AS edges,
           count(*) FILTER (WHERE ST_DWithin(on_lattice(tips[i], s), ends[i], slack) IS NOT TRUE) AS misplaced,
           count(*) FILTER (WHERE abs(ST_Length(on_lattice(geom, s)) - length) > 2 * slack) AS astray,
           count(*) FILTER (WHERE abs(length_m - CASE s.srid WHEN 4326 THEN ST_Length(ST_Force2D(geom)::geography)
                                                 ELSE ST_Length(geom) END) > 1e-4) AS mismeasured,
           2 * count(DISTINCT (vids[i], keys[i])) - count(DISTINCT vids[i]) - count(DISTINCT keys[i]) AS misjoined,
           count(DISTINCT (vids[i], tips[i])) - count(DISTINCT vids[i]) AS jumps
    INTO found FROM pairs, generate_series(1, 2) AS i;
    IF (found.misplaced, found.astray, found.mismeasured, found.misjoined, found.jumps) <> (0, 0, 0, 0, 0) THEN
        RAISE 'seed %, variety %, split %, tolerance %: %', seed, variety, split, tolerance, to_json(found);
    END IF;
    DROP TABLE lines, net;
    RETURN found.edges;
END
$$;

SET client_min_messages = error;
SET jit = off;
SELECT variety, split, tolerance,
       (SELECT sum(compare(seed, variety, split, tolerance)) FROM generate_series(1, 8) AS seed) AS edges
FROM (VALUES (1, 'ends', 0), (1, 'vertices', 0), (1, 'crossings', 0), (2, 'crossings', 0),
             (2, 'ends', 5), (2, 'vertices', 5), (3, 'crossings', 5)) AS trials (variety, split, tolerance);

DROP SCHEMA "Our GIS" CASCADE;
\i sql/include/teardown.sql
