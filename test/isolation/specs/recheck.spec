# An UPDATE that has waited for a row works out its new values again, for the row as it is then.
# A route in a subquery must follow.

setup
{
    SET client_min_messages = warning;
    CREATE TABLE street AS
    SELECT i AS id, i AS source, i + 1 AS target, 10 AS cost FROM generate_series(1, 9) AS i;
    SELECT byway.create_graph('g', 'street');
    CREATE TABLE trips AS SELECT 1 AS source, 2 AS target, NULL::float8 AS cost;
}

teardown
{
    DROP TABLE street, trips;
}

session traveller
setup { BEGIN; }
step extend { UPDATE trips SET target = 5; }
step commit { COMMIT; }

session clerk
step price
{
    UPDATE trips SET cost = (SELECT max(agg_cost) FROM byway.route('g', source, target)) RETURNING *;
}
step price_by_join
{
    UPDATE trips SET cost = r.total
    FROM (SELECT node, max(agg_cost) AS total FROM byway.route('g', 1, 9) GROUP BY 1) AS r
    WHERE r.node = source + 2
    RETURNING trips.*;
}

permutation extend price commit
permutation extend price_by_join commit
