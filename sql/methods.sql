-- The messages that list all methods.  No other test prints such a list.
\i sql/include/setup.sql

CREATE TABLE roads AS SELECT * FROM ring();
SELECT byway.create_graph('g', 'roads');

SELECT byway.cost('g', 1, 4, method => 'teleport'); \echo :SQLSTATE
SELECT byway.create_index('g', 'teleport'); \echo :SQLSTATE

-- The tests know of every method.
CREATE FUNCTION listed_by(query text) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
    hint text;
BEGIN
    EXECUTE query;
EXCEPTION WHEN invalid_parameter_value THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RETURN regexp_split_to_array(substring(hint FROM ': (.*)\.$'), ', | and ');
END
$$;
SELECT listed <@ all_methods() AS all_tested
FROM listed_by($$ SELECT byway.cost('g', 1, 4, '') $$) AS listed;
SELECT listed <@ index_methods() AS all_tested
FROM listed_by($$ SELECT byway.create_index('g', '') $$) AS listed;

\set VERBOSITY terse
SELECT byway.create_index('g', 'dijkstra'); \echo :SQLSTATE
SELECT byway.create_index('g', 'auto'); \echo :SQLSTATE
SELECT byway.reindex('g', 'teleport'); \echo :SQLSTATE
SELECT byway.drop_index('g', 'teleport', missing_ok => true); \echo :SQLSTATE

\i sql/include/teardown.sql
