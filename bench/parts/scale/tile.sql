-- Replaces "edges" with ten copies in two rows of five. Neighbouring copies are joined by 64 two-way
-- roads of the mean cost, between the outermost vertices of as many bands.

CREATE TEMP TABLE places AS
SELECT vertex, x, y, ntile(64) OVER (ORDER BY y, vertex) AS row_band,
       ntile(64) OVER (ORDER BY x, vertex) AS column_band
FROM (SELECT DISTINCT source, x1, y1 FROM edges) AS place (vertex, x, y);

-- Each leads from one copy to that which is "step" further.
CREATE TEMP TABLE bridges AS
SELECT 1 AS step, (array_agg(vertex ORDER BY x DESC, vertex))[1] AS near,
       (array_agg(vertex ORDER BY x, vertex))[1] AS far
FROM places GROUP BY row_band
UNION ALL
SELECT 5, (array_agg(vertex ORDER BY y DESC, vertex))[1], (array_agg(vertex ORDER BY y, vertex))[1]
FROM places GROUP BY column_band;

SELECT max(greatest(source, target)) AS size, round(avg(cost)) AS mean_cost FROM edges \gset

CREATE UNLOGGED TABLE tiling AS
SELECT source + tile * :size AS source, target + tile * :size AS target, cost
FROM generate_series(0, 9) AS tile, edges
UNION ALL
SELECT source, target, :mean_cost
FROM generate_series(0, 9) AS tile, bridges,
     LATERAL (SELECT near + tile * :size, far + (tile + step) * :size) AS ends (a, b),
     LATERAL (VALUES (a, b), (b, a)) AS arc (source, target)
WHERE CASE step WHEN 1 THEN tile % 5 < 4 ELSE tile < 5 END;

DROP TABLE edges;
ALTER TABLE tiling RENAME TO edges;
