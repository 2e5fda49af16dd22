-- An independent check of a path against the rows of a table of one-way edges.

CREATE TYPE path_row AS (
    seq integer, path_seq integer, start_vid bigint, end_vid bigint,
    node bigint, edge bigint, cost float8, agg_cost float8
);

-- Says what keeps "path" from being a chain of the table's edges that leads from start_vid to
-- end_vid and costs "expected", or returns NULL if nothing does. If "expected" is NULL, the path
-- must be empty. Costs are compared exactly, which suits whole numbers.
CREATE FUNCTION path_problem(edges regclass, start_vid bigint, end_vid bigint, expected float8,
                             path path_row[])
RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    problem text;
BEGIN
    IF cardinality(path) = 0 THEN
        RETURN CASE WHEN expected IS NOT NULL THEN 'no path' END;
    END IF;

    EXECUTE format($query$
        SELECT 'row ' || n || ': ' || problem
        FROM (SELECT *,
                     lead(node) OVER w AS next_node,
                     coalesce(lag(agg_cost + cost) OVER w, 0) AS cost_so_far,
                     count(*) OVER (PARTITION BY node ORDER BY ordinality) AS visits,
                     ordinality AS n,
                     ordinality = cardinality($4) AS is_last
              FROM unnest($4) WITH ORDINALITY
              WINDOW w AS (ORDER BY ordinality)) AS step,
        LATERAL (SELECT CASE
            WHEN (seq, path_seq, start_vid, end_vid) IS DISTINCT FROM (n, n, $1, $2)
                THEN 'wrong labels'
            WHEN n = 1 AND node IS DISTINCT FROM $1
                THEN 'wrong start'
            WHEN visits > 1
                THEN 'repeated vertex'
            WHEN agg_cost IS DISTINCT FROM cost_so_far
                THEN 'costs do not add up'
            WHEN NOT is_last AND (SELECT (e.source, e.target, e.cost) FROM %s e WHERE e.id = step.edge)
                                 IS DISTINCT FROM (node, next_node, cost)
                THEN 'not an edge of the table'
            WHEN is_last AND (node, edge, cost) IS DISTINCT FROM ($2, -1, 0)
                THEN 'wrong end'
            WHEN is_last AND agg_cost IS DISTINCT FROM $3
                THEN 'wrong total'
        END) AS checked (problem)
        WHERE problem IS NOT NULL
        ORDER BY n
        LIMIT 1
    $query$, edges) INTO problem USING start_vid, end_vid, expected, path;
    RETURN problem;
END
$$;
