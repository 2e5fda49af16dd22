-- The time for a line, among a million and among a tenth as many.

-- Each street runs along two blocks of a grid, with a point at the corner between them, and bends.
-- Its ends are up to 30 cm off. The rows are in no order.
CREATE PROCEDURE pg_temp.draw_town(lines integer) LANGUAGE sql AS $$
    SELECT setseed(0.5);
    DROP TABLE IF EXISTS town;
    CREATE TABLE town AS
    SELECT 'Street ' || n AS name, (ARRAY['yes', 'no', 'no', NULL])[1 + n % 4] AS oneway,
           ST_SetSRID(ST_Translate(CASE WHEN n % 2 = 0 THEN street ELSE ST_FlipCoordinates(street) END,
                                   14, 35), 4326) AS geom
    FROM generate_series(0, lines - 1) AS n, LATERAL (SELECT sqrt(lines / 4)::integer) AS town (width),
         LATERAL (SELECT n / 2 % width * 0.002, n / 2 / width * 0.001) AS start (x, y),
         LATERAL (SELECT ST_MakeLine(ARRAY[
             ST_Point(x + random() * 2e-6, y + random() * 2e-6), ST_Point(x + 0.0005, y + 0.0001),
             ST_Point(x + 0.001, y), ST_Point(x + 0.0015, y - 0.0001),
             ST_Point(x + 0.002 + random() * 2e-6, y + random() * 2e-6)])) AS drawn (street)
    ORDER BY random();
$$;

CREATE FUNCTION pg_temp.seconds_a_line(split text) RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    lines bigint := (SELECT count(*) FROM town);
    started timestamptz;
    took float8;
BEGIN
    DROP TABLE IF EXISTS built;
    started := clock_timestamp();
    PERFORM byway.build_network('town', 'built', 1, split, oneway => 'oneway');
    took := bench.seconds_since(started);
    ASSERT (SELECT count(*) / lines::float8 FROM built) BETWEEN 1.98 AND 2, 'a street is not two edges';
    RETURN took / lines;
END
$$;

CALL pg_temp.draw_town(100000);
VACUUM town;
SELECT format('SELECT bench.record(%L, pg_temp.seconds_a_line(%L))', split || ', a line of 100,000', split)
FROM unnest('{vertices, crossings}'::text[]) AS split \gexec

CALL pg_temp.draw_town(1000000);
VACUUM town;
CHECKPOINT;
SELECT format($$SELECT bench.record(%L, pg_temp.seconds_a_line(%L), 'seconds', %L, 1.5)$$,
              split || ', a line of a million', split, split || ', a line of 100,000')
FROM unnest('{vertices, crossings}'::text[]) AS split \gexec
