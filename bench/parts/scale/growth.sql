-- Records what builds take for each vertex, from the measures of two networks on standard input.

CREATE TEMP TABLE measures (network text, subject text, measure text, value float8);
\copy measures FROM pstdin

SELECT bench.record(base_name, base, unit),
       bench.record(name, large, unit, base_name, at_most)
FROM (SELECT subject, measure,
             max(m.value / vertices.value) FILTER (WHERE network = 'base') AS base,
             max(m.value / vertices.value) FILTER (WHERE network = 'large') AS large
      FROM measures m
      JOIN (SELECT network, subject, value FROM measures WHERE measure = 'vertices') AS vertices
           USING (network, subject)
      GROUP BY subject, measure) AS shares
JOIN (VALUES ('build', 'seconds', 2), ('peak memory', 'bytes', 1.3)) AS targets (measure, unit, at_most)
     USING (measure),
     format('%s, %s a vertex', subject, measure) AS name,
     format('%s, when small', name) AS base_name
WHERE base IS NOT NULL
ORDER BY subject, measure;
